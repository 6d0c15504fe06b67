// The instances: by entity, by search, and one at a time with its trace and what refers to it.

import { $, api, counted, el, filterLinks, isNumeric, literal, markCurrent } from "./common.js";
import { note, pager, problem, prose, resource, route, source, table } from "./common.js";

const local = (iri) => iri.split("#").pop();
const entityName = (entity) => entity?.replaceAll("+", " + ");
const badge = (view) => view && el("span", { className: `badge ${view}` }, view);
let entities;
let leaving = new AbortController();

export function showBrowser({ instance, entity, search }) {
  leaving.abort();
  leaving = new AbortController();
  entities ??= listEntities();
  entities.then(() => markCurrent($("entities"), route("browse", { entity })));
  if (instance) fill($("view"), () => instanceView(instance));
  else if (entity) fill($("view"), () => listing(local(entity), "members", { iri: entity }));
  else if (search) fill($("view"), () => listing(`Matches for “${search}”`, "search", { text: search }));
  else fill($("view"), overview);
}

const get = (path, parameters) => api(path, parameters, leaving.signal);

function fill(container, content) {
  const { signal } = leaving;
  container.replaceChildren(note("Loading…"));
  content().catch(problem).then((children) => signal.aborted || container.replaceChildren(el("div", {}, children)));
  return container;
}

async function listEntities() {
  const found = await api("entities").catch((error) => $("entities").append(problem(error)) ?? []);
  const entry = ({ iri, count }) =>
    el("a", { href: route("browse", { entity: iri }), title: local(iri) },
      el("span", {}, local(iri)), el("small", {}, count.toLocaleString("en")));
  $("entities").append(...found.map(entry));
  filterLinks($("entity-filter"), $("entities"));
  return found;
}

async function overview() {
  const held = `${counted(source.models.length, "model")} with instances of ${(await entities).length} entities.`;
  return [el("h1", {}, source.name), note(`${held} Pick an entity, or find an instance by its number, name or GUID.`)];
}

async function listing(title, path, parameters) {
  return [el("h1", {}, el("bdi", {}, title)), paged(path, parameters)];
}

function paged(path, parameters, offset = 0, container = el("div", { id: path })) {
  return fill(container, async () => {
    const page = await get(path, { ...parameters, offset });
    if (!page.total) return note("None.");
    const header = ["instance", "entity", "name", path === "referrers" ? "attribute" : "view"];
    const rows = page.items.map((item) =>
      [resource(item.iri), entityName(item.entity), el("bdi", {}, item.name), item.via ?? badge(item.view)]);
    return [table(header, rows), pager(page, (to) => paged(path, parameters, to, container))];
  });
}

async function instanceView(iri) {
  const item = await get("instance", { iri });
  const rows = item.attributes.map((each) =>
    [each.name, [value(each.value, iri, each.iri), each.type && el("small", {}, ` ${each.type}`)]]);
  return [
    el("h1", {}, el("span", { className: "faint" }, resource(iri).textContent), " ", el("bdi", {}, item.name), " ", badge(item.view)),
    note([entityName(item.entity), item.line && `line ${item.line}`].filter(Boolean).join(", ")),
    el("h2", {}, "Attributes"),
    rows.length ? table(["attribute", "value"], rows) : note("None is set."),
    item.view && [el("h2", {}, "Trace"), fill(el("div", { id: "trace" }), () => traceView(iri))],
    el("h2", {}, "Referred to by"),
    paged("referrers", { iri }),
  ];
}

function mention({ iri, entity, name }) {
  return el("span", {}, iri && resource(iri), " ", el("small", {}, entityName(entity)), " ", el("bdi", {}, name));
}

function value(data, owner, property) {
  if ("literal" in data) return literal(data.literal, data.datatype);
  if (data.iri) return mention(data);
  if (!data.members) return el("small", {}, "unset");
  const members = data.members.map((member) => value(member, owner, property));
  const text = `SELECT ?member { <${owner}> <${property}> ?member }`;
  if (data.size > members.length) members.push(el("a", { href: route("query", { text }) }, `all ${data.size}…`));
  if (!data.members.every((member) => isNumeric(member.datatype))) return members.map((each) => el("div", {}, each));
  return ["(", members.map((member, index) => [index && ", ", member]), ")"];
}

async function traceView(iri) {
  const { root, candidates, note: remark } = await get("trace", { iri });
  const reason = ({ via, confidence }) =>
    confidence == null ? via && ` via ${via}` : ` inferred, confidence ${confidence.toFixed(2)}`;
  const branch = (item) =>
    el("li", {}, badge(item.view), " ", mention(item), el("small", {}, reason(item)),
      item.children.length && el("ul", {}, item.children.map(branch)));
  return [
    el("ul", { className: "tree sheet" }, branch(root)),
    candidates.length && note(["Made to the same specification: ", candidates.map((each) => [resource(each.iri), " "])]),
    remark && prose(remark),
  ];
}
