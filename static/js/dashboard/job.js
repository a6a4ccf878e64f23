// Follows a planning job until it ends, then goes on to its plan or its reasons.

import { pageData } from "../dom.js";
import { drawChart } from "./chart.js";
import { load } from "./load.js";

const POLL_MS = 1000;
const watch = document.getElementById("watch");
const chart = watch.querySelector(".chart");
let status = pageData("job-status");

function render() {
  for (const node of document.querySelectorAll("[data-text]")) {
    const text = status.texts[node.dataset.text];
    if (node.textContent !== text) node.textContent = text; // Screen readers would repeat an unchanged one.
  }
  for (const node of document.querySelectorAll("[data-when]")) node.hidden = !status.shown[node.dataset.when];
  watch.querySelector("progress")?.setAttribute("value", status.chart.spent);
  if (status.chart.points.length) drawChart(chart, status.chart);
}

async function poll() {
  const latest = await load(watch.dataset.url).then((response) => response.json(), () => null);
  document.getElementById("load-failure").hidden = latest !== null;
  if (latest && !latest.active) return location.replace(latest.next);
  status = latest ?? status;
  render();
  setTimeout(poll, POLL_MS);
}

render();
addEventListener("resize", render);
if (status.active) setTimeout(poll, POLL_MS);
