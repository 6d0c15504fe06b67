// What the tabs share. Text from a model reaches the page only as text nodes, through `el`.

const INSTANCE = /^urn:steelkb:model:([^/]*)\/(\d+)$/;
const NUMERIC = /XMLSchema#(integer|decimal|double|float)$/;

export const $ = (id) => document.getElementById(id);
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
export const route = (tab, parameters) => `#${tab}?${new URLSearchParams(parameters)}`;
export const isNumeric = (datatype) => NUMERIC.test(datatype ?? "");
export const note = (text) => el("p", { className: "faint" }, text);
export const prose = (text) => note(text.split("`").map((part, index) => (index % 2 ? el("code", {}, part) : part)));
export const problem = (error) => el("p", { className: "problem", role: "alert" }, error.message);

export function el(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export async function request(url, options) {
  const response = await fetch(url, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server does not answer.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function api(path, parameters = {}, signal = undefined) {
  return (await request(`api/${path}?${new URLSearchParams(parameters)}`, { signal })).json();
}

export const source = await api("source");

// An instance is a link that reads "#82", and any other IRI is shortened by its prefix.
export function resource(iri) {
  const [, model, number] = INSTANCE.exec(iri) ?? [];
  if (number) {
    const name = source.models.length > 1 ? source.models.find((each) => encoded(each) === model) ?? model : "";
    return el("a", { href: route("browse", { instance: iri }), className: "instance" }, `${name}#${number}`);
  }
  const known = Object.entries(source.prefixes).find(([, namespace]) => iri.startsWith(namespace));
  return el("span", { className: "term", title: iri }, known ? `${known[0]}:${iri.slice(known[1].length)}` : iri);
}

function encoded(name) {
  const escape = (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(name.toWellFormed()).replace(/[!'()*]/g, escape);
}

export function literal(text, datatype) {
  const rounded = /#(double|float|decimal)$/.test(datatype ?? "") && Number.isFinite(Number(text));
  return rounded ? el("span", { title: text }, String(Number(Number(text).toPrecision(10)))) : el("bdi", {}, text);
}

export function table(header, rows, numeric = []) {
  const row = (tag, cells) =>
    el("tr", {}, cells.map((cell, column) => el(tag, { className: numeric[column] ? "number" : "" }, cell)));
  const body = el("tbody", {}, rows.map((cells) => row("td", cells)));
  return el("div", { className: "sheet" }, el("table", {}, el("thead", {}, row("th", header)), body));
}

export function pager({ total, offset, step }, turnTo) {
  if (total <= step) return null;
  const button = (label, to) =>
    el("button", { type: "button", disabled: to < 0 || to >= total, onclick: () => turnTo(to) }, label);
  const range = `${offset + 1} to ${Math.min(offset + step, total)} of ${total.toLocaleString("en")}`;
  return el("div", { className: "bar" }, button("Previous", offset - step), button("Next", offset + step), note(range));
}

export function filterLinks(input, list) {
  input.oninput = () => {
    for (const link of list.querySelectorAll("a")) {
      link.hidden = !`${link.textContent} ${link.title}`.toLowerCase().includes(input.value.trim().toLowerCase());
    }
  };
}

export function markCurrent(list, href) {
  for (const link of list.querySelectorAll("a")) link.ariaCurrent = link.getAttribute("href") === href ? "page" : null;
}
