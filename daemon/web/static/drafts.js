// The pages of the open document and of those that wait for review, and the dialog in which one page is changed.

import { attempt, get, once, post } from "./api.js";
import { changed, counted, element, fill, make, openDialog } from "./dom.js";
import { discard } from "./scanner.js";

const LABELS = { scanning: "scanning", reading: "reading", image: "no text", blank: "blank", separator: "separator", removed: "removed" };
const LEFT_OUT = ["blank", "separator", "removed"];

const drafts = new Map();  // by id, with their lists of pages
let viewed = null;  // the draft's id and the page's number, while the dialog is open

export async function showDrafts(status) {
  for (const { id, revision, pages_read: read } of status.drafts) {
    const known = drafts.get(id);
    const outdated = known?.revision !== revision || known.pages_read !== read || known.page_list.some(isScanning);
    if (outdated) take(await get(`api/v1/drafts/${id}`));
  }
  for (const id of drafts.keys()) if (!status.drafts.some((draft) => draft.id === id)) drafts.delete(id);
  draw();
}

const isScanning = (page) => page.state === "scanning";
const pictureOf = (page) => `${page.picture}?rotation=${page.rotation}&read=${page.state !== "reading"}`;

function take(draft) {
  if (!(drafts.get(draft.id)?.revision > draft.revision)) drafts.set(draft.id, draft);
}

function draw() {
  const shown = [...drafts.values()].filter((draft) => draft.page_list.length || draft.stage === "review").reverse();
  fill(element("drafts"), shown.map(({ id, stage }) => ({ id, stage })), draftCard);
  shown.forEach((draft, place) => drawCard(element("drafts").children[place], draft));
  if (viewed) drawDialog();
}

function draftCard({ id, stage }) {
  const button = (textContent, className, action) => make("button", { textContent, className, onclick: once(action) });
  const review = stage === "review" && make(
    "div",
    { className: "row" },
    button("Finish", "main", () => post("api/v1/finish", { draft: id })),
    button("Scan more", "", () => post("api/v1/scan", { draft: id })),
    button("Discard", "danger", () => discard(drafts.get(id))),
  );
  const parts = [make("h2"), make("p", { className: "faint" }), make("div", { className: "notes" }), make("div", { className: "pages" })];
  return make("div", { className: `card draft ${stage}` }, ...parts, review);
}

function drawCard(card, draft) {
  const [title, step, notes, pages] = card.children;
  title.textContent = `${draft.stage === "open" ? "Open document" : "Waiting for review"} · ${counted(draft.pages, "page")}`;
  step.textContent = `${draft.stage === "review" ? `${draft.next_step} ` : ""}Tap a page to move, turn or remove it.`;
  fill(notes, draft.notes, (textContent) => make("p", { className: "note", textContent }));
  notes.hidden = !draft.notes.length;
  const tiles = draft.page_list.flatMap((page, place) => [
    place > 0 && (page.first || draft.page_list[place - 1].state === "separator") && { splitBefore: page.number },
    { number: page.number, picture: isScanning(page) ? null : pictureOf(page) },
  ]);
  fill(pages, tiles.filter(Boolean), (tile) => (tile.splitBefore ? make("p", { textContent: "A new document begins" }) : pageTile(draft.id, tile)));
  pages.querySelectorAll("button").forEach((tile, place) => {
    const page = draft.page_list[place];
    tile.lastChild.textContent = [placeOf(draft, page), LABELS[page.state]].filter(Boolean).join(" · ");
    tile.classList.toggle("left-out", LEFT_OUT.includes(page.state));
  });
}

// Removed pages are not counted, so that the last page has the number that the next step gives it.
function placeOf(draft, page) {
  return draft.page_list.filter((each) => each.state !== "removed").indexOf(page) + 1;
}

function pageTile(id, { number, picture }) {
  const image = picture ? make("img", { src: picture, alt: "", loading: "lazy" }) : make("span", { className: "placeholder" });
  const onclick = () => {
    viewed = { id, number };
    drawDialog();
    openDialog(element("page-dialog"));
  };
  return make("button", { onclick, disabled: !picture }, image, make("span"));
}

function current() {
  const draft = drafts.get(viewed?.id);
  const index = draft?.page_list.findIndex((page) => page.number === viewed.number) ?? -1;
  return { draft, index, page: draft?.page_list[index] };
}

function drawDialog() {
  const { draft, index, page } = current();
  if (!page) return element("page-dialog").close();
  const last = draft.page_list.length - 1;
  const leftOut = LEFT_OUT.includes(page.state);
  const place = page.state === "removed" ? "A removed page" : `Page ${placeOf(draft, page)} of ${draft.pages}`;
  element("page-title").textContent = leftOut && page.state !== "removed" ? `${place}: ${page.state}, left out` : place;
  if (changed("page-picture", pictureOf(page))) {
    Object.assign(element("page-picture"), { src: `${pictureOf(page)}&large=true`, className: "" });
  }
  element("page-previous").disabled = element("page-earlier").disabled = element("page-split").disabled = index === 0;
  element("page-next").disabled = element("page-later").disabled = index === last;
  element("page-remove").textContent = leftOut ? "Keep it" : "Remove";
  element("page-remove").className = leftOut ? "" : "danger";
  element("page-split").textContent = page.first ? "Join to previous" : "Split before it";
  if (changed("page-places", [draft.id, draft.revision])) {
    const places = draft.page_list.map((each, at) => each.state !== "removed" && new Option(`place ${placeOf(draft, each)}`, at + 1));
    element("page-place").replaceChildren(new Option("Move to…", ""), ...places.filter(Boolean));
  }
}

// Quick taps are done one after another, each on the list that the one before has left.
let editing = Promise.resolve();
function edit(describe) {
  const { id, number } = viewed;
  editing = editing.then(() => attempt(async () => {
    const draft = drafts.get(id);
    const index = draft.page_list.findIndex((page) => page.number === number);
    const body = { page: number, revision: draft.revision, ...describe(draft.page_list[index], index) };
    take(await (await post(`api/v1/drafts/${id}`, body)).json());
    draw();
  }));
}

function step(by) {
  const { draft, index } = current();
  viewed.number = draft.page_list[index + by].number;
  drawDialog();
}

element("page-previous").onclick = () => step(-1);
element("page-next").onclick = () => step(1);
element("page-earlier").onclick = () => edit((_, index) => ({ action: "move", to: index }));
element("page-later").onclick = () => edit((_, index) => ({ action: "move", to: index + 2 }));
element("page-turn").onclick = () => edit(() => ({ action: "turn" }));
element("page-remove").onclick = () => edit((page) => ({ action: LEFT_OUT.includes(page.state) ? "restore" : "remove" }));
element("page-split").onclick = () => edit((page) => ({ action: page.first ? "join" : "split" }));
element("page-place").onchange = ({ target: { value } }) => value && edit(() => ({ action: "move", to: Number(value) }));
element("page-picture").onclick = ({ target }) => target.classList.toggle("zoomed");
element("page-dialog").onclose = () => { viewed = element("page-dialog").open ? viewed : null; };
