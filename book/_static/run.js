// The buttons that open a notebook in the browser, and the command that installs windlib.
const wlNeedsServer =
  "Python cannot start on a page opened from a disk: it needs a server. " +
  "Run “make serve” in the project, or “python -m http.server” in the folder of this site.";

if (location.protocol === "file:") {
  for (const box of document.querySelectorAll(".wl-run")) {
    box.querySelector("a").addEventListener("click", (event) => {
      event.preventDefault();
      box.querySelector("small").textContent = wlNeedsServer;
    });
  }
}

// Colab can fetch the wheel only from a site that is public.
for (const command of document.querySelectorAll(".wl-install")) {
  const wheel = new URL(command.dataset.wheel, location);
  if (wheel.protocol === "https:") command.textContent = `%pip install ${wheel}`;
}
