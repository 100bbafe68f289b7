"use strict";

const all = (root, selector) => [...root.querySelectorAll(selector)];
const search = document.getElementById("search");
const boxes = all(document, ".totals input");
const links = all(document, "nav li");

// The page as a tree, read once, so that filtering touches only what changes.
const sections = all(document, "section").map((element, i) => ({
  element,
  link: links[i],
  points: all(element, ".point").map((point) => ({
    element: point,
    lines: all(point, "li").map((line) => ({
      element: line,
      verdict: line.dataset.verdict,
      text: `${element.dataset.name} ${point.firstChild.textContent} ${line.firstChild.lastChild.textContent}`.toLowerCase(),
    })),
  })),
}));

function show(element, visible) {
  if (element.hidden === visible) element.hidden = !visible;
}

function filter() {
  const verdicts = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  const query = search.value.trim().toLowerCase();
  let total = 0;
  let shown = 0;
  for (const section of sections) {
    const beforeSection = shown;
    for (const point of section.points) {
      const beforePoint = shown;
      for (const line of point.lines) {
        const matches = verdicts.has(line.verdict) && line.text.includes(query);
        show(line.element, matches);
        total++;
        if (matches) shown++;
      }
      show(point.element, shown > beforePoint);
    }
    show(section.element, shown > beforeSection);
    show(section.link, shown > beforeSection);
  }
  if (chosen?.parentElement.hidden) choose(null);
  show(document.getElementById("nothing"), shown === 0);
  document.getElementById("shown").value = `${shown} of ${total} lines`;
}

let chosen = null; // the button of the counter-example on show

function mark(button, on) {
  button.setAttribute("aria-expanded", on);
  button.parentElement.classList.toggle("chosen", on);
  const source = button.closest("section").querySelector(".source");
  if (!source) return;
  const ran = new Set(on ? button.dataset.ran.split(" ") : []);
  for (const line of source.children) line.classList.toggle("ran", ran.has(line.dataset.line));

  // In a long function, bring the place where the call ended into view.
  const last = all(source, ".ran").at(-1);
  if (last) source.scrollTop = last.offsetTop - source.clientHeight * 0.75;
}

function choose(button) {
  if (chosen) mark(chosen, false);
  chosen = button;
  if (chosen) mark(chosen, true);
}

// step chooses the next counter-example on show after the focus, or the one before it.
function step(forwards) {
  const buttons = all(document, "li:not([hidden]) > button");
  const from = document.activeElement === document.body ? chosen ?? document.body : document.activeElement;
  const lies = (side) => (button) => from.compareDocumentPosition(button) & side;
  const next = forwards
    ? buttons.find(lies(Node.DOCUMENT_POSITION_FOLLOWING))
    : buttons.findLast(lies(Node.DOCUMENT_POSITION_PRECEDING));
  if (!next) return;
  choose(next);
  next.focus();
  next.parentElement.scrollIntoView({ block: "nearest" });
}

document.querySelector("main").addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button) choose(button === chosen ? null : button);
});
for (const input of [search, ...boxes]) input.addEventListener("input", filter);

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === search) {
    if (event.key === "Escape") {
      search.value = "";
      filter();
    } else if (event.key !== "Enter") {
      return;
    }
    document.querySelector("main").focus({ preventScroll: true });
  } else if (event.key === "/") {
    search.focus();
    search.select();
  } else if (event.key === "j" || event.key === "k") {
    step(event.key === "j");
  } else if (event.key === "Escape") {
    choose(null);
  } else if (["1", "2", "3"].includes(event.key)) {
    boxes[event.key - 1].click();
  } else {
    return;
  }
  event.preventDefault();
});

filter();
