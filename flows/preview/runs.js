// The runs tab: the database's runs, each with its report.

import { ask, busy, byId, element, tell } from "./page.js";

function row({ id, study, started, status, error }) {
  const report = element("a", { href: `/runs/${encodeURIComponent(id)}`, target: "_blank" }, id);
  const cells = [status === "completed" ? report : id, study, started].map((cell) => element("td", {}, cell));
  return element("tr", {}, ...cells, element("td", { className: "prose" }, error ? `${status}: ${error}` : status));
}

async function list() {
  const runs = await ask("/api/runs");
  byId("runs").tBodies[0].replaceChildren(...runs.map(row));
  byId("runs").hidden = !runs.length;
  byId("no-runs").hidden = Boolean(runs.length);
}

async function record() {
  const { id } = await ask("/api/runs", {}).finally(list);
  return `Recorded as ${id}.`;
}

byId("runs-tab").addEventListener("shown", () => list().catch((error) => tell(byId("runs-status"), error.message, true)));
byId("run").onclick = () => busy(byId("run"), byId("runs-status"), "Running…", record);
