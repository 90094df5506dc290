// The tabs, and what they share. Only the server's own markup goes into innerHTML; all else is set as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const warning = (text) => element("p", { className: "warning" }, text);

export async function ask(path, body) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, body ? post : { cache: "no-store" }).catch(() => {
    throw new Error("The preview has stopped. Start it again with `bracewise preview`.");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? "Bracewise itself failed. Its terminal has the details.");
  return answer;
}

export function tell(status, text, refused = false) {
  status.textContent = text;
  status.className = refused ? "refusal" : "";
}

// The button is not disabled outright, since it would lose the keyboard's focus.
export async function busy(button, status, doing, work) {
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = "true";
  tell(status, doing);
  try {
    tell(status, await work());
  } catch (error) {
    tell(status, error.message, true);
  }
  button.ariaDisabled = "false";
}

const tabs = [...document.querySelectorAll("[role=tab]")];

function show(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  chosen.dispatchEvent(new Event("shown"));
}

tabs.forEach((tab, place) => {
  tab.onclick = () => show(tab);
  tab.onkeydown = ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const next = tabs.at((place + step) % tabs.length);
    next.focus();
    show(next);
  };
});
show(tabs[0]);
