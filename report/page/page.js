"use strict";

const all = (root, selector) => [...root.querySelectorAll(selector)];
const header = document.querySelector("header");
const main = document.querySelector("main");
const nav = document.querySelector("nav");
const search = document.getElementById("search");
const boxes = all(document, ".totals input");
const verdicts = ["proved", "refuted", "unknown"];

// searchable gives the spellings of one thing one form: p->f and p[].f, x > 0 and x>0.
const searchable = (text) => text.toLowerCase().replace(/->|\[(?:\.\.|0)?\]\./g, ".").replace(/\s*([-+*/%&|^<>=!]+)\s*/g, "$1");

// The page as a tree, read once, so that filtering touches only what changes.
const links = all(nav, "li");
const sections = all(main, "section").map((element, i) => {
  const section = { element, link: links[i], name: element.dataset.name.toLowerCase(), source: element.querySelector(".source") };
  section.points = all(element, ".point").map((point) => ({
    element: point,
    lines: all(point, "li").map((item) => {
      const label = point.firstChild.textContent;
      const words = item.firstChild.lastChild;
      return {
        element: item,
        section,
        label,
        verdict: item.dataset.verdict,
        invariant: words.firstChild.textContent,
        text: searchable(`${section.name} ${label} ${words.textContent}`),
        button: item.querySelector("button"),
      };
    }),
  }));
  return section;
});
const lines = sections.flatMap((section) => section.points.flatMap((point) => point.lines));
const shownLines = () => lines.filter((line) => !line.element.hidden);
let chosen = null; // the line whose counter-example is on show

// The reader's place

const topOf = (element) => element.getBoundingClientRect().top;
const bottomOf = (element) => element.getBoundingClientRect().bottom;
const onScreen = (element) => bottomOf(element) > bottomOf(header) && topOf(element) < innerHeight;

// linesOnScreen asks only the sections that are there, since the others are not laid out.
function linesOnScreen() {
  const visible = new Set(sections.filter((section) => onScreen(section.element)));
  return shownLines().filter((line) => visible.has(line.section) && onScreen(line.element));
}

// place is the line that the reader was at when the filter began to change, and its
// distance from the top. While the filter hides it, a neighbour stands in.
let place = null;

function rememberPlace() {
  const unmoved = place && (!place.standIn || Math.abs(topOf(place.standIn.element) - place.standInTop) < 2);
  if (unmoved) return;
  const visible = linesOnScreen();
  const line = visible.includes(chosen) ? chosen : visible[0];
  place = line && scrollY > 0 ? { line, top: topOf(line.element) } : null;
}

function returnToPlace() {
  if (!place) return;
  const at = lines.indexOf(place.line);
  const isShown = (line) => !line.element.hidden;
  place.standIn = lines.slice(at).find(isShown) ?? lines.findLast(isShown);
  if (!place.standIn) return;
  scrollBy(0, topOf(place.standIn.element) - place.top);
  place.standInTop = topOf(place.standIn.element);
}

// The filter

function show(element, visible) {
  if (element.hidden === visible) element.hidden = !visible;
}

// parseQuery parts the words that name a function, which select it alone, from those that a line must hold.
function parseQuery(query) {
  const words = query.toLowerCase().split(/\s+/);
  const isName = (word) => sections.some((section) => section.name === word);
  return { names: words.filter(isName), terms: searchable(words.filter((word) => !isName(word)).join(" ")).split(" ") };
}

const noCounts = () => Object.fromEntries(verdicts.map((verdict) => [verdict, 0]));

function showCounts(element, counts) {
  for (const count of all(element, ".counts b")) {
    const text = String(counts[count.className]);
    if (count.textContent !== text) count.textContent = text;
    show(count, text !== "0");
  }
}

function filter() {
  const wanted = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  const { names, terms } = parseQuery(search.value);
  const totals = noCounts();
  let shown = 0;
  for (const section of sections) {
    const named = names.length === 0 || names.includes(section.name);
    const counts = noCounts();
    const beforeSection = shown;
    for (const point of section.points) {
      const beforePoint = shown;
      for (const line of point.lines) {
        const matches = named && terms.every((term) => line.text.includes(term));
        if (matches) totals[line.verdict]++;
        show(line.element, matches && wanted.has(line.verdict));
        if (line.element.hidden) continue;
        counts[line.verdict]++;
        shown++;
      }
      show(point.element, shown > beforePoint);
    }
    // A type may have an invariant and no lines.
    const standsAlone = section.points.length === 0 && wanted.has("proved") && (names.includes(section.name) || search.value === "");
    for (const element of [section.element, section.link]) show(element, shown > beforeSection || standsAlone);
    for (const element of [section.element.firstElementChild, section.link]) showCounts(element, counts);
  }
  for (const box of boxes) box.nextElementSibling.textContent = totals[box.value];
  if (chosen?.element.hidden) setChosen(null);
  show(document.getElementById("nothing"), shown === 0);
  document.getElementById("shown").value = `${shown} of ${lines.length} lines`;
}

function changeFilter() {
  rememberPlace();
  filter();
  returnToPlace();
  writeAddress();
}

// Counter-examples

const stacked = matchMedia("(max-width: 1000px)"); // as in page.css: the source has no column of its own
const margin = 8;

function unfold(source) {
  for (const row of source.children) {
    row.hidden = false;
    delete row.dataset.fold;
  }
}

// fold makes one row of each stretch of the source that did not run.
function fold(source) {
  let stretch = [];
  for (const row of [...source.children, null]) {
    if (row && !row.classList.contains("ran")) {
      stretch.push(row);
      continue;
    }
    if (stretch.length > 1) stretch[0].dataset.fold = `⋯ ${stretch.length} lines did not run`;
    for (const rest of stretch.slice(1)) rest.hidden = true;
    stretch = [];
  }
}

function mark(line, on) {
  line.button.setAttribute("aria-expanded", on);
  line.element.classList.toggle("chosen", on);
  const { source, element: section } = line.section;
  if (!source) return;
  const ran = new Set(on ? line.button.dataset.ran.split(" ") : []);
  for (const row of source.children) row.classList.toggle("ran", ran.has(row.dataset.line));
  unfold(source);
  source.style.maxHeight = "";
  const home = on && stacked.matches ? line.element : section;
  if (source.parentElement !== home) home.append(source);
  if (!on) return;

  if (stacked.matches) {
    const room = innerHeight - header.offsetHeight - (line.element.offsetHeight - source.offsetHeight) - 2 * margin;
    source.style.maxHeight = `${Math.max(room, innerHeight / 3)}px`;
  }
  const last = all(source, ".ran").at(-1);
  if (last && source.scrollHeight > source.clientHeight) fold(source);
  // If even what ran does not fit, show where the call ended.
  if (last) source.scrollTop += bottomOf(last) + margin - bottomOf(source);
}

function setChosen(line) {
  if (chosen) mark(chosen, false);
  chosen = line;
  if (chosen) mark(chosen, true);
}

// reveal scrolls no further than it takes to show a line with its source. The line comes first.
function reveal(line) {
  const parts = [line.element, line.section.source ?? line.element];
  const roomAbove = (element) => topOf(element) - bottomOf(header) - (element === line.element ? margin : 0);
  const roomBelow = (element) => innerHeight - bottomOf(element);
  scrollBy(0, Math.max(0, Math.min(-Math.min(...parts.map(roomBelow)), roomAbove(line.element))));
  scrollBy(0, Math.min(0, roomAbove(line.element), Math.max(roomAbove(parts[1]), -roomBelow(line.element))));
}

function choose(line) {
  const anchor = (line ?? chosen)?.element;
  const top = anchor && topOf(anchor);
  const wasOnScreen = anchor && onScreen(anchor);
  setChosen(line);
  if (wasOnScreen) scrollBy(0, topOf(anchor) - top);
  if (line) reveal(line);
  place = null;
  writeAddress(line?.section.element.id);
}

// step chooses the next counter-example or the previous one: from the focus or the
// chosen line if the reader can see it, and else from what is on the screen.
function step(forwards) {
  const visible = linesOnScreen();
  const current = visible.find((line) => line.button === document.activeElement) ?? visible.find((line) => line === chosen);
  const order = forwards ? shownLines() : shownLines().reverse();
  const start = current ? order.indexOf(current) + 1 : order.indexOf(visible.at(forwards ? 0 : -1));
  const next = order.slice(Math.max(start, 0)).find((line) => line.button);
  if (!next) return;
  choose(next);
  next.button.focus({ preventScroll: true });
}

// The address names things, so that it outlasts a change to the report:
// #fn-clamp&at=EXIT&line=return+>=+0&filter=low&hide=proved

let target = ""; // the id of the function last gone to

function address(id = target) {
  target = id;
  const hidden = boxes.filter((box) => !box.checked).map((box) => box.value);
  const line = chosen?.section.element.id === id ? chosen : null;
  const fields = { at: line?.label, line: line?.invariant, filter: search.value, hide: hidden.join() };
  const query = String(new URLSearchParams(Object.entries(fields).filter(([, value]) => value)));
  return `#${encodeURIComponent(id)}${query && "&"}${query}`;
}

const writeAddress = (id) => history.replaceState(null, "", address(id));

function readAddress() {
  const fields = new URLSearchParams(`id=${location.hash.slice(1)}`);
  search.value = fields.get("filter") ?? "";
  for (const box of boxes) box.checked = !fields.get("hide")?.split(",").includes(box.value);
  filter();
  const section = sections.find((candidate) => candidate.element.id === fields.get("id"));
  const isNamed = (line) => line.section === section && line.label === fields.get("at") && line.invariant === fields.get("line");
  target = section?.element.id ?? "";
  place = null;
  setChosen(shownLines().find((line) => line.button && isNamed(line)) ?? null);
  section?.element.scrollIntoView();
  section?.element.focus({ preventScroll: true });
  if (chosen) reveal(chosen);
}

// Events

main.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  const line = button && lines.find((candidate) => candidate.button === button);
  if (line) choose(line === chosen ? null : line);
  if (event.target.dataset.fold) unfold(event.target.parentElement);
});

nav.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (nav.matches(":popover-open")) nav.hidePopover();
  setChosen(null);
  history.pushState(null, "", address(sections[links.indexOf(link.parentElement)].element.id));
  readAddress();
});

document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault(); // or the filter would leave the address
  main.focus({ preventScroll: true });
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === search) {
    if (event.key === "Escape") {
      search.value = "";
      changeFilter();
    } else if (event.key !== "Enter") {
      return;
    }
    main.focus({ preventScroll: true });
  } else if (event.key === "/") {
    search.focus({ preventScroll: true });
    search.select();
  } else if (event.key === "j" || event.key === "k") {
    step(event.key === "j");
  } else if (event.key === "Escape" && !nav.matches(":popover-open")) {
    choose(null);
  } else if (["1", "2", "3"].includes(event.key)) {
    boxes.find((box) => box.value === verdicts[event.key - 1])?.click();
  } else {
    return;
  }
  event.preventDefault();
});

for (const input of [search, ...boxes]) input.addEventListener("input", changeFilter);
addEventListener("hashchange", readAddress);
stacked.addEventListener("change", () => chosen && choose(chosen));

const measureHeader = () => document.documentElement.style.setProperty("--header", `${header.offsetHeight}px`);
new ResizeObserver(measureHeader).observe(header);
measureHeader();
if (location.hash) history.scrollRestoration = "manual";
readAddress();
