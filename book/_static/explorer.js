// Switches an explorer's pre-drawn frames. It fetches images only, so it works from file:// too.
document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".wl-explorer")) {
    const frames = JSON.parse(explorer.dataset.frames);
    const sliders = [...explorer.querySelectorAll("input")];
    const image = explorer.querySelector("img");
    const readout = explorer.querySelector(".wl-readout");

    const update = () => {
      let index = 0; // the last slider runs fastest
      for (const slider of sliders) {
        const texts = JSON.parse(slider.dataset.texts);
        index = index * texts.length + slider.valueAsNumber;
        slider.setAttribute("aria-valuetext", texts[slider.valueAsNumber]);
        slider.parentElement.querySelector("b").textContent = texts[slider.valueAsNumber];
      }
      image.src = frames[index].src;
      readout.textContent = frames[index].readout;
    };

    // The other frames load once the reader shows interest, not with the page.
    const loaded = [];
    const preload = () => {
      if (loaded.length) return;
      for (const { src } of frames) loaded.push(Object.assign(new Image(), { src }));
    };

    // Playing goes round until the reader pauses, takes the slider, or leaves the explorer behind.
    for (const button of explorer.querySelectorAll(".wl-play")) {
      const slider = button.parentElement.querySelector("input");
      const still = matchMedia("(prefers-reduced-motion: reduce)");
      let timer = null;

      const step = () => {
        slider.value = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
        update();
      };
      const setPlaying = (playing) => {
        clearInterval(timer);
        timer = playing ? setInterval(() => image.complete && step(), 800) : null;
        readout.setAttribute("aria-live", playing ? "off" : "polite");
        button.dataset.action = playing ? "Pause" : still.matches ? "Step" : "Play";
        button.title = `${button.dataset.action}: ${slider.getAttribute("aria-label")}`;
        button.setAttribute("aria-label", button.title);
      };
      const pause = () => setPlaying(false);

      button.addEventListener("click", () => {
        if (timer) return pause();
        preload();
        setPlaying(!still.matches);
        step();
      });
      slider.addEventListener("input", pause);
      still.addEventListener("change", pause);
      new IntersectionObserver((seen) => seen.at(-1).isIntersecting || pause()).observe(explorer);
      pause();
      button.hidden = false;
    }

    image.addEventListener("error", () => {
      readout.textContent = "This frame could not be loaded. Check the connection, or reload the page.";
    });
    explorer.addEventListener("input", update);
    explorer.addEventListener("focusin", preload);
    explorer.addEventListener("pointerdown", preload);
    // On going back, a browser puts the sliders where the reader left them.
    window.addEventListener("pageshow", update);
    update();
  }
});
