// Typesets the deck, fits each slide, and starts reveal.js.
const SMALL = 0.78; // of the full size; below it the notes carry a warning

function typeset(root) {
  for (const formula of root.querySelectorAll(".math")) {
    const made = MathJax.tex2svg(formula.textContent, { display: false });
    // The speaker's window gets the notes without our styles, so they hold bare pictures.
    formula.replaceChildren(formula.closest(".notes") ? made.querySelector("svg") : made);
  }
}

function overflows(sheet) {
  const boxes = [sheet.querySelector(".body"), sheet.querySelector(".words")];
  return boxes.some((box) => box.scrollWidth > box.clientWidth + 1) || boxes[0].scrollHeight > boxes[0].clientHeight + 4;
}

// The largest type at which the slide holds everything, and how wide its picture then is.
function shrink(sheet, beside) {
  sheet.classList.toggle("beside", beside);
  let fit = 1;
  for (; ; fit *= 0.97) {
    sheet.style.setProperty("--fit", fit);
    if (fit < 0.2 || !overflows(sheet)) break;
  }
  const image = sheet.querySelector("figure img");
  const shape = image?.naturalWidth / image?.naturalHeight;
  return { fit, width: image && Math.min(image.clientWidth, image.clientHeight * shape) };
}

function fit(slide) {
  const sheet = slide.querySelector(".sheet");
  const explorer = Boolean(sheet.querySelector(".wl-explorer")); // its sliders need the height
  let best = shrink(sheet, explorer);
  if (best.width && !explorer) {
    const beside = shrink(sheet, true);
    const worth = ({ fit, width }) => fit ** 2 * width;
    best = worth(beside) > 1.03 * worth(best) ? beside : shrink(sheet, false);
  } else {
    for (const gap of ["1em", "0.8em", ""]) {
      sheet.style.setProperty("--gap", gap);
      if (!overflows(sheet)) break;
    }
  }
  if (best.fit < SMALL) {
    const warning = `This slide is shrunk to ${Math.round(100 * best.fit)} %. Split it, or show less.`;
    slide.querySelector(".notes b").append(` ${warning}`);
  }
}

// reveal.js leaves all keys to a control that has the focus. A control keeps only those it needs.
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!target.matches("input")) return;
  const needed = target.type === "range" ? /^(Arrow|Home|End|Tab|Shift)/ : /^(\d|Arrow(Up|Down)|Backspace|Delete|Tab|Shift)/;
  if (needed.test(key) || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  target.blur();
}, true);

// After a click on the play button, the space bar must not both press it and turn the slide.
document.addEventListener("click", ({ target, detail }) => detail && target.closest("button")?.blur());

// A vote's options stand on two slides, and show the same hands on both.
function tally({ name, value }) {
  for (const twin of document.getElementsByName(name)) {
    if (twin.value !== value) twin.value = value;
    const counts = [...twin.closest(".tally").querySelectorAll("input")];
    const hands = (count) => Math.max(0, count.valueAsNumber || 0);
    const total = counts.reduce((sum, count) => sum + hands(count), 0) || 1;
    for (const count of counts) count.parentElement.style.setProperty("--share", `${(100 * hands(count)) / total}%`);
  }
}

// What the lecturer does in the speaker's view, the audience must see too.
const controls = [...document.querySelectorAll(".sheet input")];
const audience = window !== parent && /[?&]receiver/.test(location.search) ? parent.opener : null;
document.addEventListener("input", ({ target }) => {
  if (target.closest(".tally")) tally(target);
  audience?.postMessage({ control: controls.indexOf(target), value: target.value }, "*");
});
window.addEventListener("message", ({ data, source }) => {
  const control = source?.parent.opener === window && controls[data?.control];
  if (!control) return;
  control.value = data.value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
});

const loaded = new Promise((resolve) => window.addEventListener("load", resolve));
Promise.all([loaded, MathJax.startup.promise]).then(() => {
  document.head.append(MathJax.svgStylesheet());
  // A slide is made ready when it is first shown, so that the deck opens at once.
  const waiting = new Set(document.querySelectorAll(".slides > section"));
  const prepare = (slide) => {
    if (!waiting.delete(slide)) return;
    const display = slide.style.display;
    slide.style.display = "block";
    typeset(slide);
    fit(slide);
    slide.style.display = display;
  };
  if (/print-pdf/.test(location.search)) waiting.forEach(prepare);
  Reveal.on("overviewshown", () => waiting.forEach(prepare));
  for (const name of ["ready", "slidechanged"]) Reveal.on(name, ({ currentSlide }) => prepare(currentSlide));
  Reveal.initialize({
    width: 1280, height: 720, margin: 0, center: false, minScale: 0.05, maxScale: 4,
    hash: true, transition: "none", controls: false,
    scrollActivationWidth: null, pdfSeparateFragments: false, pdfMaxPagesPerSlide: 1,
    defaultTiming: 120, plugins: [RevealNotes],
  });
});
