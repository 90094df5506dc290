// The house tab: follows the server's state, and shows the wall that is pointed at.

import { ask, byId, element, warning } from "./page.js";

const SVG = "http://www.w3.org/2000/svg";
const POINTING_MS = 90; // a pointer that only crosses a wall does not choose it
const RETRY_MS = 1000;
const drawings = byId("drawings");
let state = { version: -1, drawn: 0, mistakes: [] };
let chosen = null;
let pointing;
let resting;
let houseAsked = 0;
let wallAsked = 0;

const placeOf = (wall) => ({ name: wall.dataset.wall, story: wall.closest("[data-story]").dataset.story });
const isChosen = (wall) => JSON.stringify(placeOf(wall)) === JSON.stringify(chosen);
const chosenInPlan = () => [...drawings.querySelectorAll(".plan [data-wall]")].find(isChosen);

function mark() {
  const mistaken = state.mistakes.flatMap((mistake) => mistake.walls);
  for (const wall of drawings.querySelectorAll("[data-wall]")) {
    const names = [wall.dataset.wall, ...wall.dataset.wall.split(" + ")];
    wall.classList.toggle("chosen", isChosen(wall));
    wall.classList.toggle("mistaken", names.some((name) => mistaken.includes(name)));
  }
}

async function showWall() {
  const turn = ++wallAsked;
  try {
    const { html } = await ask(`/api/wall?${new URLSearchParams({ ...chosen, label: byId("case").value })}`);
    if (turn === wallAsked) byId("working").innerHTML = html;
  } catch (error) {
    if (turn === wallAsked) byId("working").replaceChildren(warning(error.message));
  }
}

function choose(wall) {
  if (!wall?.isConnected) return;
  byId("wall").classList.add("open");
  if (isChosen(wall)) return;
  chosen = placeOf(wall);
  mark();
  byId("working").replaceChildren(element("p", { className: "headline" }, `${chosen.name}, story ${chosen.story}`));
  wallAsked++;
  clearTimeout(pointing);
  pointing = setTimeout(showWall, POINTING_MS);
}

// On a narrow screen the working slides over the page, and would hide its wall.
function chooseInSight(wall) {
  choose(wall);
  wall?.scrollIntoView({ block: "nearest" });
}

function makeReachable(wall) {
  const { name, story } = placeOf(wall);
  const whole = wall.querySelector("[data-part=wall]");
  const halo = document.createElementNS(SVG, "rect");
  const length = Number(whole.querySelector("rect").getAttribute("width"));
  const shape = { class: "halo", x: -3, y: -10, width: length + 6, height: 20, rx: 4 };
  for (const [key, value] of Object.entries(shape)) halo.setAttribute(key, value);
  whole.prepend(halo);
  Object.assign(wall, { tabIndex: 0, role: "button", ariaLabel: `Wall ${name}, story ${story}` });
  wall.closest("svg").role = "group";
}

async function showHouse() {
  const turn = ++houseAsked;
  const house = await ask(`/api/house?${new URLSearchParams({ label: byId("case").value })}`);
  if (turn !== houseAsked) return;
  const hadFocus = drawings.contains(document.activeElement);
  byId("case").replaceChildren(...house.labels.map((label) => new Option(label, label, false, label === house.label)));
  byId("cases").hidden = house.labels.length < 2;
  byId("check").innerHTML = house.check;
  byId("check").dataset.passes = house.passes;
  byId("wall").hidden = !house.drawings;
  drawings.innerHTML = house.drawings;
  drawings.querySelectorAll(".plan [data-wall]").forEach(makeReachable);
  mark();
  if (hadFocus) chosenInPlan()?.focus({ preventScroll: true });
  if (chosen) showWall();
  document.dispatchEvent(new CustomEvent("study", { detail: house }));
}

function showMistakes() {
  const row = ({ number, text, here }) =>
    element("pre", { className: here ? "here" : "" }, `${String(number).padStart(4)}  ${text}`);
  const each = state.mistakes.flatMap(({ text, lines }) => [element("p", {}, text), ...lines.map(row)]);
  byId("mistakes").replaceChildren(...each);
  mark();
}

function showVerdict({ status, html, warnings, final }) {
  byId("cautions").replaceChildren(...warnings.map(warning));
  byId("trials").textContent = status;
  byId("trials").dataset.final = final;
  byId("reasons").innerHTML = html;
  const headline = byId("reasons").querySelector(".headline");
  byId("verdict").replaceChildren(...(headline ? [headline] : byId("reasons").childNodes));
  byId("more").hidden = !headline;
}

function showStatus(text, stale) {
  if (byId("status").textContent !== text) byId("status").textContent = text;
  document.body.classList.toggle("stale", stale);
}

async function follow() {
  const last = state;
  state = await ask(`/api/state?after=${last.version}`);
  if (state.version === last.version) return;
  const differs = (key) => JSON.stringify(state[key]) !== JSON.stringify(last[key]);
  if (differs("verdict")) showVerdict(state.verdict);
  if (differs("warnings")) byId("warnings").replaceChildren(...state.warnings.map(warning));
  if (differs("mistakes") || last.version < 0) showMistakes();
  if (differs("drawn")) await showHouse();
  if (state.mistakes.length) {
    showStatus(`The study has a mistake.${state.drawn ? " This is its last good drawing." : ""}`, true);
  } else if (state.drawn) {
    showStatus("Up to date. Save the study to redraw.", false);
  }
}

const wallAt = (event) => event.target.closest("[data-wall]");
drawings.addEventListener("pointermove", (event) => {
  clearTimeout(resting);
  if (event.pointerType === "mouse") resting = setTimeout(choose, POINTING_MS, wallAt(event));
});
drawings.addEventListener("pointerleave", () => clearTimeout(resting));
drawings.addEventListener("click", (event) => chooseInSight(wallAt(event)));
drawings.addEventListener("keyup", (event) => event.key === "Tab" && chooseInSight(wallAt(event)));
drawings.addEventListener("focusin", (event) => choose(wallAt(event)));
drawings.addEventListener("keydown", (event) => {
  if (!wallAt(event) || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  choose(wallAt(event));
  byId("wall").focus();
});

function close() {
  chosenInPlan()?.focus({ preventScroll: true });
  byId("wall").classList.remove("open");
}
byId("close").onclick = close;
byId("house-panel").addEventListener("keydown", ({ key }) => key === "Escape" && close());
byId("case").onchange = showHouse;

for (;;) {
  try {
    await follow();
  } catch (error) {
    showStatus(error.message, true);
    state = { version: -1, drawn: 0, mistakes: [] };
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}
