// The part of the URL after "#" says what is shown, so the back button and bookmarks work.

import { showBrowser } from "./browse.js";
import { $, el, markCurrent, note, route, source } from "./common.js";
import { showQuery } from "./query.js";

const TABS = new Map([["query", showQuery], ["browse", showBrowser], ["report", showReport]]);

function showReport() {
  if ($("report-tab").firstChild) return;
  const waiting = note("Checking the model…");
  $("report-tab").append(waiting, el("iframe", { src: "report", title: "Report", onload: () => waiting.remove() }));
}

function show() {
  const [name, parameters] = location.hash.slice(1).split("?");
  const tab = TABS.has(name) ? name : "query";
  for (const each of TABS.keys()) $(`${each}-tab`).hidden = each !== tab;
  markCurrent(document.querySelector("nav"), `#${tab}`);
  TABS.get(tab)(Object.fromEntries(new URLSearchParams(parameters)));
}

document.title = `${source.name} · steelkb`;
$("source").textContent = source.name;
$("search").onsubmit = (event) => {
  event.preventDefault();
  location.hash = route("browse", { search: event.target.elements[0].value });
};
addEventListener("hashchange", show);
show();
