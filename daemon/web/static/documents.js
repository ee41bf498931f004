// The list of finished documents with its search, and the dialog that shows one.

import { ask, attempt, get, once, post } from "./api.js";
import { confirmed, counted, element, fill, make, openDialog } from "./dom.js";

const BATCH = 50;
const TYPING_MS = 200;
const DELIVERY = { delivered: "✓", waiting: "waiting for", refused: "✗" };

let revision;
let wanted = BATCH;
let loaded;  // what the list on show was asked with
let viewed;

export async function showDocuments(newRevision = revision) {
  revision = newRevision;
  const search = element("search").value.trim();
  const question = () => JSON.stringify([revision, element("search").value.trim(), wanted]);
  const asked = question();
  if (asked === loaded) return;
  const documents = [];
  let more = true;
  while (more && documents.length < wanted) {
    const before = documents.length ? { before: documents.at(-1).id } : {};
    const answer = await get(`api/v1/documents?${new URLSearchParams({ search, limit: BATCH, waiting: true, ...before })}`);
    if (asked !== question()) return;
    documents.push(...answer.documents);
    more = answer.more;
  }
  loaded = asked;
  fill(element("documents"), documents, documentCard);
  element("more").hidden = !more;
  element("none").hidden = documents.length > 0;
  element("none").textContent = search ? "No document holds these words." : "Nothing has been scanned yet.";
}

// The marks count characters, which JavaScript's own indices do not.
function marked(text, marks) {
  const characters = Array.from(text);
  const slice = (start, end) => characters.slice(start, end).join("");
  const parts = marks.flatMap(([start, end], at) => [slice(marks[at - 1]?.[1] ?? 0, start), make("mark", {}, slice(start, end))]);
  return [...parts, slice(marks.at(-1)?.[1] ?? 0)];
}

function facts(found) {
  const time = new Date(found.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return make("p", { className: "facts faint" }, `${time} · ${counted(found.pages, "page")}`);
}

function details(found) {
  const states = found.destinations.map(({ destination, state, detail }) => (
    make("span", { className: state, title: detail }, `${DELIVERY[state]} ${destination}`)
  ));
  const links = Object.entries(found.files).map(([format, file]) => (
    make("a", { href: file.url, onclick: download, title: file.name }, format.toUpperCase())
  ));
  return [
    ...found.notes.map((note) => make("p", { className: "note" }, note)),
    (!found.delivered || found.destinations.some(({ destination }) => destination !== "folder")) && make("p", { className: "destinations" }, ...states),
    make("p", { className: "files" }, ...links),
  ].filter(Boolean);
}

function documentCard(found) {
  const words = make(
    "div",
    {},
    make("h3", { dir: "auto" }, ...marked(found.title, found.title_marks)),
    facts(found),
    make("p", { className: "excerpt", dir: "auto" }, ...marked(found.excerpt, found.marks)),
  );
  const picture = make("img", { src: found.thumbnail, alt: "", loading: "lazy" });
  const open = make("button", { className: "summary", onclick: () => attempt(() => view(found.id)) }, picture, words);
  return make("li", { className: "card" }, open, ...details(found));
}

// The file may be gone; then say so here, and stay on the page.
function download(event) {
  event.preventDefault();
  const url = event.target.href;
  attempt(async () => {
    const response = await fetch(url, { method: "HEAD" });
    if (response.ok) location.assign(url);
    else await ask(url);
  });
}

async function view(id) {
  viewed = await get(`api/v1/documents/${id}`);
  const hasPictures = viewed.files_kept && "pdf" in viewed.files;
  const onload = ({ target }) => target.classList.add("loaded");
  const pictures = Array.from({ length: hasPictures ? viewed.pages : 0 }, (_, index) => (
    make("img", { loading: "lazy", onload, alt: `Page ${index + 1}`, src: `api/v1/documents/${id}/pages/${index + 1}?large=true` })
  ));
  element("document-title").textContent = viewed.title;
  element("document-facts").replaceChildren(facts(viewed), ...details(viewed));
  element("document-pages").replaceChildren(...pictures);
  element("document-text").open = !hasPictures;
  element("document-text").lastChild.textContent = viewed.text.replaceAll("\f", "\n");
  element("document-reopen").disabled = element("document-again").disabled = !viewed.scans_kept;
  element("document-unkept").hidden = viewed.scans_kept;
  element("remake").hidden = true;
  openDialog(element("document-dialog"));
}

async function offerRemake() {
  if (!element("remake-language").length) {
    const languages = Object.entries(await get("languages")).sort((a, b) => a[1].localeCompare(b[1]));
    const choices = [["", "As before"], ["auto", "Find it out"], ...languages];
    element("remake-language").append(...choices.map(([code, name]) => new Option(name, code)));
  }
  element("remake").reset();
  element("remake").hidden = !element("remake").hidden;
}

function backToScanner() {
  element("document-dialog").close();
  scrollTo(0, 0);
}

element("document-reopen").onclick = once(async () => {
  await post(`api/v1/documents/${viewed.id}/reopen`);
  backToScanner();
});
element("document-again").onclick = () => attempt(offerRemake);
element("remake").onsubmit = once(async () => {
  const fields = ["language", "compression"].map((name) => [name, element(`remake-${name}`).value]);
  await post(`api/v1/documents/${viewed.id}/remake`, Object.fromEntries(fields.filter(([, value]) => value)));
  backToScanner();
});
element("document-delete").onclick = once(async () => {
  const lacking = viewed.destinations.filter(({ state }) => state !== "delivered").map(({ destination }) => destination);
  const loss = lacking.length ? `It has not reached ${lacking.join(", ")} yet, and then never will.` : "What was delivered stays where it is.";
  if (!await confirmed(`Delete this document, its text and its scans from the station? ${loss}`, "Delete")) return;
  await ask(`api/v1/documents/${viewed.id}`, { method: "DELETE" });
  element("document-dialog").close();
});

let typing;
element("search").oninput = () => {
  wanted = BATCH;
  clearTimeout(typing);
  typing = setTimeout(() => showDocuments().catch(() => {}), TYPING_MS);  // the next poll tries it again
};
element("more").onclick = () => {
  wanted = element("documents").children.length + BATCH;
  attempt(showDocuments);
};
