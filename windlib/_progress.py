"""The progress bar of long jobs."""

from tqdm import tqdm


class Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # a thread of its own would keep us from forking, and a browser has none
