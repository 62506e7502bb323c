// Makes a vote of each prediction that lists options, and locks the answer until the reader commits.
// The options start with a bold "(a)", "(b)" and so on, and the next answer with the right one.
document.addEventListener("DOMContentLoaded", () => {
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const letter = (element) => element.querySelector("strong")?.textContent.match(/^\([a-z]\)$/)?.[0];

  const boxes = [...document.querySelectorAll(".wl-predict, .wl-answer")];
  boxes.forEach((box, number) => {
    const items = [...box.querySelectorAll("li")].filter(letter);
    const answer = boxes[number + 1];
    if (!box.matches(".wl-predict") || !items.length || !answer?.matches(".wl-answer")) return;

    const list = items[0].parentElement;
    const question = list.previousElementSibling;
    question.id ||= `wl-question-${number}`;
    const radios = items.map((item) => make("input", { type: "radio", name: "option", value: letter(item) }));
    const labels = items.map((item, i) =>
      make("label", {}, radios[i], make("span", {}, ...(item.querySelector("p") ?? item).childNodes)),
    );
    const options = make("fieldset", {}, ...labels);
    options.setAttribute("aria-labelledby", question.id);
    const pass = make("button", { type: "button" }, "I don’t know");
    const buttons = make("div", { className: "wl-commit" }, make("button", {}, "Commit"), pass);
    const status = make("output", { tabIndex: -1 });
    const form = make("form", { className: "wl-vote", autocomplete: "off" }, options, buttons, status);
    list.replaceWith(form);

    const summary = answer.querySelector("summary");
    const lock = make("small", { className: "wl-lock" }, " (commit to a prediction first)");
    const outcome = make("p", { className: "wl-outcome" });
    const right = letter(answer);
    summary.append(lock);
    summary.after(outcome);

    const commit = (choice) => {
      for (const radio of radios) radio.checked = radio.value === choice;
      options.disabled = true;
      buttons.remove();
      lock.remove();
      status.textContent = `${choice ? `You predict ${choice}.` : "No prediction."} Move the slider to find out, then open the answer.`;
      status.focus({ preventScroll: true }); // the button that had the focus is gone
      if (choice) outcome.textContent = `You predicted ${choice}, which is ${choice === right ? "right" : "not right"}.`;
    };

    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (form.elements.option.value) commit(form.elements.option.value);
      else status.textContent = "Choose an option first.";
    });
    pass.addEventListener("click", () => commit(null));
    summary.addEventListener("click", (event) => {
      if (options.disabled) {
        labels.find((label) => letter(label) === right).classList.add("wl-right");
        status.textContent = outcome.textContent;
        return;
      }
      event.preventDefault();
      status.textContent = "The answer opens once you commit, or say that you don’t know.";
      (radios.find((radio) => radio.checked) ?? radios[0]).focus();
      form.scrollIntoView({ block: "center" });
    });
  });
});

// On paper nothing can be unfolded.
window.addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(".wl-answer:not([open])");
  for (const answer of folded) answer.open = true;
  window.addEventListener("afterprint", () => folded.forEach((answer) => (answer.open = false)), { once: true });
});
