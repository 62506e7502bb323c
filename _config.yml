title: Wind Turbulence Near the Ground
author: the windlib contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "binder", "data", "dist", "tests", "windlib", "venv"]

execute:
  # The windbook extension executes the notebooks. Unlike Jupyter Book's own cache, its cache
  # notices changes to windlib and to the data.
  execute_notebooks: "off"
  stderr_output: error

bibtex_bibfiles: [book/references.bib]

# Set the address, such as https://github.com/OWNER/NAME, and each chapter gets a Binder button.
repository:
  url: ""
  branch: main
launch_buttons:
  binderhub_url: https://mybinder.org
  notebook_interface: jupyterlab

html:
  extra_footer: Text and figures CC BY 4.0, code MIT.

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    windbook: book/_ext
    windbook.front: book/_ext
    windslides: book/_ext
    windlite: book/_ext
  recursive_update: true
  config:
    language: en
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    add_module_names: false
    autodoc_default_options: {members: true, undoc-members: true, member-order: bysource}
    autodoc_typehints: none
    default_role: code
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:(class|exc|obj)", ".*"]]
    toc_object_entries: false
    math_numfig: false
    numfig_format: {figure: "Figure %s"}
    nb_ipywidgets_js: {}
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    html_context: {default_mode: auto}
    html_static_path: [book/_static]
    html_css_files: [book.css, scorecard.css, print.css]
    html_js_files: [explorer.js, check.js, scorecard.js]
    html_favicon: book/_static/favicon.svg
    html_theme_options:
      navbar_persistent: []
      search_as_you_type: false  # only the search page loads the index
