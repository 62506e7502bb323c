"""The teacher's tools, ``windlib assign`` and ``windlib mark``. No notebook imports them.

``assign``: ``class_list`` reads the students, and ``roster`` finds those who are new. ``site``
draws each one's site, at which ``fluxes``, ``eddies`` and ``load`` each run a campaign. ``key``
makes its key, and ``sheet`` its notebook.

``mark``: ``inbox`` finds the files and their owners, ``answers`` and ``values`` read them, and
``judge`` compares them with the key. ``folder`` knows where everything is kept.
"""
