// The tables tab: a form for the chosen kind, the table, and its downloads.

import { ask, busy, byId, element, tell, warning } from "./page.js";

let controls = [];
let unitsChosen = false;

function field({ name, many, choices }) {
  if (choices.length && many) {
    const tick = (value) =>
      element("label", { className: "tick" }, element("input", { type: "checkbox", name, value }), ` ${value}`);
    return element("fieldset", {}, element("legend"), ...choices.map(tick));
  }
  const options = ["", ...choices].map((choice) => new Option(choice, choice));
  const input = choices.length ? element("select", { name }, ...options) : element("input", { name });
  return element("label", {}, element("span"), input);
}

function label() {
  const units = byId("units").value;
  controls.forEach((control, place) => {
    const [caption, input] = byId("options").children[place].children;
    const usual = control.default[units];
    caption.textContent = control.label[units] + (caption.matches("legend") && usual ? ` (default: ${usual})` : "");
    if (input.matches("select")) input.options[0].text = usual ? `default: ${usual}` : "default";
    else input.placeholder = usual;
  });
}

async function showForm() {
  const kind = byId("kind").value;
  try {
    const form = await ask(`/api/forms/${kind}`);
    if (kind !== byId("kind").value) return;
    controls = form;
  } catch (error) {
    return tell(byId("table-status"), error.message, true);
  }
  if (byId("options").dataset.kind !== kind) byId("options").replaceChildren(...controls.map(field));
  byId("options").dataset.kind = kind;
  label();
}

async function make() {
  const filled = new FormData(byId("order"));
  const order = {
    kind: byId("kind").value,
    units: byId("units").value,
    with_study: byId("with-study").checked,
    record: byId("record").checked,
    options: Object.fromEntries(controls.map(({ name }) => [name, filled.getAll(name).join(", ")])),
  };
  byId("table").replaceChildren();
  byId("downloads").replaceChildren();
  const { page, warnings, downloads } = await ask("/api/tables", order);
  const link = ([extension, href]) => element("a", { href, className: "download" }, extension);
  byId("downloads").append("Download as ", ...Object.entries(downloads).map(link));
  const { body } = new DOMParser().parseFromString(page, "text/html");
  byId("table").append(...warnings.map(warning), ...body.childNodes);
  byId("table-status").scrollIntoView({ block: "center" });
  return order.record ? "Made, and recorded." : "Made, and not recorded.";
}

byId("kind").onchange = showForm;
byId("units").onchange = () => {
  unitsChosen = true;
  label();
};
byId("order").oninput = () => (unitsChosen = true); // figures that are typed must keep their meaning
byId("order").onsubmit = (event) => {
  event.preventDefault();
  busy(byId("make"), byId("table-status"), "Working. A table that simulates can take minutes.", make);
};
document.addEventListener("study", ({ detail }) => {
  byId("systems").textContent = detail.systems.join(", ");
  if (!unitsChosen) byId("units").value = detail.units;
  showForm(); // a check's defaults are the study's
});
showForm();
