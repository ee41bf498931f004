// The page polls the JSON API, and hands the status to its parts.

import { attempt, get, post } from "./api.js";
import { showDocuments } from "./documents.js";
import { element } from "./dom.js";
import { showDrafts } from "./drafts.js";
import { showPreview, showScanner, showUnreachable } from "./scanner.js";
import { showUpload } from "./upload.js";

const BUSY_POLL_MS = 300;
const IDLE_POLL_MS = 1500;

let timer;
let hurryUntil = 0;
let latest = 0;

async function refresh() {
  clearTimeout(timer);
  const turn = ++latest;
  let busy = Date.now() < hurryUntil;
  try {
    const status = await get("api/v1/status");
    if (turn !== latest) return;
    element("login").hidden = true;
    element("station").hidden = false;
    if (element("notice").unanswered) element("notice").hidden = true;
    showScanner(status);
    showUpload(status);
    busy ||= status.state === "scanning" || status.queued_scans > 0 || (status.waiting_documents > 0 && !status.problems.length);
    // A part that fails is tried again at the next turn. Only the status says whether the station is there.
    await Promise.allSettled([showPreview(status), showDrafts(status), showDocuments(status.documents_revision)]);
  } catch (error) {
    if (turn !== latest) return;
    showUnreachable(error);
    element("login").hidden = !(error.status === 401 || (error.status === 429 && element("station").hidden));
    element("station").hidden ||= error.status === 401;
  }
  if (turn === latest && !document.hidden) timer = setTimeout(refresh, busy ? BUSY_POLL_MS : IDLE_POLL_MS);
}

element("login").onsubmit = (event) => {
  event.preventDefault();
  attempt(() => post("login", { token: element("token").value.trim() }));
};
addEventListener("acted", () => {
  hurryUntil = Date.now() + IDLE_POLL_MS;
  refresh();
});
document.onvisibilitychange = () => document.hidden || refresh();
refresh();
