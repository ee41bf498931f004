// The page polls the JSON API. What comes from a scan is only ever set as text, never as markup.

const BUSY_POLL_MS = 300;
const IDLE_POLL_MS = 2000;
const STATES = {
  starting: "Starting",
  "no-scanner": "No scanner",
  ready: "Ready",
  scanning: "Scanning",
  released: "Lent to another program",
};

const element = (id) => document.getElementById(id);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

// What is on show. Parts are rebuilt only when they change, so that a tap or an open menu is not lost.
const shown = {};
function changed(part, value) {
  const before = shown[part];
  shown[part] = JSON.stringify(value);
  return shown[part] !== before;
}

async function ask(url, options) {
  const response = await fetch(url, options);
  if (response.ok) return response;
  const { error } = await response.json();
  throw Object.assign(new Error(error), { status: response.status });
}

function showStatus(status) {
  element("login").hidden = true;
  element("station").hidden = false;
  if (!changed("status", status)) return;
  element("state").textContent = STATES[status.state];
  element("state").dataset.state = status.state;
  element("detail").textContent = [
    status.scanner,
    status.open_pages && `${counted(status.open_pages, "page")} so far`,
    status.waiting_documents && `${counted(status.waiting_documents, "document")} on the way`,
  ].filter(Boolean).join(" · ");
  const lines = (texts, className) => texts.map((textContent) => make("p", { className, textContent }));
  element("problems").replaceChildren(...lines(status.problems, "problem"), ...lines(status.notices, "news"));
  element("scan").disabled = status.state !== "ready";
  element("finish").disabled = status.open_pages === 0;
  if (changed("profiles", status.profiles)) {
    element("profile").replaceChildren(...status.profiles.map((name) => new Option(name, name)));
    element("profile").hidden = status.profiles.length < 2;
  }
}

async function showPreview(wanted) {
  const image = element("preview");
  const response = wanted && await ask("api/v1/preview");
  if (response.status !== 200) {
    image.hidden = true;
    return;
  }
  const previous = image.src;
  image.src = URL.createObjectURL(await response.blob());
  image.hidden = false;
  URL.revokeObjectURL(previous);
}

function documentCard(found) {
  const card = element("document").content.cloneNode(true);
  const time = new Date(found.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  card.querySelector("img").src = found.thumbnail;
  card.querySelector("h3").textContent = found.title || Object.values(found.files)[0]?.name || "Untitled";
  card.querySelector(".facts").textContent = `${time} · ${counted(found.pages, "page")}`;
  card.querySelector(".excerpt").textContent = found.excerpt;
  card.querySelector(".facts").after(...found.notes.map((note) => make("p", { className: "note", textContent: note })));
  for (const [format, file] of Object.entries(found.files)) {
    card.querySelector(".files").append(make("a", { href: file.url, textContent: format.toUpperCase(), onclick: download }));
  }
  return card;
}

// Whatever consumes the drop folder may have taken the file; then say so here, and stay on the page.
function download(event) {
  event.preventDefault();
  const url = event.target.href;
  attempt(async () => {
    const response = await fetch(url, { method: "HEAD" });
    if (response.ok) location.assign(url);
    else await ask(url);
  });
}

async function showDocuments() {
  const search = element("search").value.trim();
  const { documents } = await (await ask(`api/v1/documents?${new URLSearchParams({ search })}`)).json();
  if (search !== element("search").value.trim() || !changed("documents", [search, documents])) return;
  element("documents").replaceChildren(...documents.map(documentCard));
  element("none").hidden = documents.length > 0;
  element("none").textContent = search ? "No document holds these words." : "Nothing has been scanned yet.";
}

function showUnreachable(error) {
  const locked = error.status === 401;
  delete shown.status;
  element("state").textContent = locked ? "Locked" : "The station does not answer";
  element("state").dataset.state = "";
  element("login").hidden = !locked;
  element("station").hidden ||= locked;
  element("scan").disabled = element("finish").disabled = true;
}

let timer;
let hurryUntil = 0;
async function refresh() {
  let busy = Date.now() < hurryUntil;
  try {
    const status = await (await ask("api/v1/status")).json();
    showStatus(status);
    busy ||= status.state === "scanning" || status.waiting_documents > 0;
    await showPreview(status.state === "scanning" || status.open_pages > 0 || status.waiting_documents > 0);
    await showDocuments();
  } catch (error) {
    showUnreachable(error);
  }
  clearTimeout(timer);
  if (!document.hidden) timer = setTimeout(refresh, busy ? BUSY_POLL_MS : IDLE_POLL_MS);
}

async function attempt(action) {
  element("notice").hidden = true;
  try {
    await action();
  } catch (error) {
    element("notice").textContent = error.status ? error.message : "The station does not answer.";
    element("notice").hidden = false;
    element("notice").scrollIntoView({ block: "nearest" });
  }
}

async function post(url, body = {}) {
  await attempt(() => ask(url, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) }));
  hurryUntil = Date.now() + IDLE_POLL_MS;
  await refresh();
}

element("scan").onclick = () => {
  // A double tap is one scan.
  element("scan").disabled = true;
  delete shown.status;
  post("api/v1/scan", { profile: element("profile").value });
};
element("finish").onclick = () => post("api/v1/finish");
element("search").oninput = () => showDocuments().catch(showUnreachable);
element("login").onsubmit = (event) => {
  event.preventDefault();
  post("login", { token: element("token").value.trim() });
};
document.onvisibilitychange = () => document.hidden || refresh();
refresh();
