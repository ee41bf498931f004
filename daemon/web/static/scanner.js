// The scanner's state, the next step, the buttons, and the problems and notices.

import { ask, once, post } from "./api.js";
import { changed, confirmed, counted, element, fill, make } from "./dom.js";

const STATES = {
  starting: ["Starting", "busy"],
  "no-scanner": ["No scanner", "bad"],
  ready: ["Ready", "good"],
  scanning: ["Scanning", "busy"],
  released: ["Lent to another program", "busy"],
};
const RETRIED = ["delivery-delayed", "delivery-refused", "command-failed", "job-stuck", "inbox-blocked"];
const PROFILE_KEY = "scanwright-profile";

let open;  // the draft that presses add to
let closesAt = null;

export const chosenProfile = () => element("profile").value;

export function showScanner(status) {
  open = status.drafts.findLast((draft) => draft.stage === "open");
  const scanning = status.state === "scanning" || status.queued_scans > 0;
  const troubled = status.state === "ready" && status.problems.length > 0;
  showState(...(troubled ? ["Needs attention", "bad"] : STATES[status.state]));
  closesAt = open?.closes_in == null || scanning ? null : performance.now() + 1000 * open.closes_in;
  showStep(status.next_step);
  element("detail").textContent = [
    status.scanner,
    open && status.profiles.length > 1 && `profile ${open.profile}`,
    status.waiting_documents && `${counted(status.waiting_documents, "document")} on the way`,
  ].filter(Boolean).join(" · ");
  element("scan").disabled = status.state !== "ready" || scanning;
  element("finish").disabled = !open || (!open.pages && !scanning);
  element("cancel").hidden = !scanning;
  element("undo").hidden = element("discard").hidden = !open || scanning;
  element("undo").disabled = !open?.pages;
  element("upload").hidden = scanning || !status.upload_megabytes;
  element("profile").hidden = status.profiles.length < 2 || Boolean(open) || scanning;
  for (const id of ["cancel", "discard", "upload"]) element(id).disabled = false;
  if (changed("profiles", status.profiles)) {
    const wanted = localStorage.getItem(PROFILE_KEY);
    element("profile").replaceChildren(...status.profiles.map((name) => new Option(name, name, false, name === wanted)));
  }
  fill(element("events"), status.events.filter((event) => event.kind !== "awaits-review"), eventCard);
}

export function showUnreachable(error) {
  const locked = error.status === 401 || error.status === 429;
  showState(locked ? "Locked" : "The station does not answer", "bad");
  closesAt = null;
  showStep(error.status ? error.message : "Check that the station is running, and that you are on its network. This page keeps trying.");
  for (const id of ["scan", "finish", "cancel", "undo", "discard", "upload"]) element(id).disabled = true;
}

function showState(text, tone) {
  if (changed("state", [text, tone])) {
    element("state").textContent = text;
    element("state").dataset.tone = tone;
  }
}

// The countdown is hidden from screen readers, which would read it out every second.
const countdown = make("span", { ariaHidden: "true" });

function showStep(text) {
  if (changed("step", text)) element("step").replaceChildren(text, " ", countdown);
  showCountdown();
}

function showCountdown() {
  const seconds = Math.max(0, Math.round((closesAt - performance.now()) / 1000));
  const time = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  countdown.textContent = closesAt === null ? "" : `Closes in ${time}`;
}

function eventCard(event) {
  const button = (textContent, action) => make("button", { textContent, onclick: once(action) });
  return make(
    "div",
    { className: `event ${event.level}` },
    make("p", { textContent: event.message }),
    RETRIED.includes(event.kind) && button("Retry", () => post("api/v1/retry")),
    event.dismissible && button("Got it", () => ask(`api/v1/events/${event.id}`, { method: "DELETE" })),
  );
}

export async function showPreview(status) {
  const image = element("preview");
  const response = status.state === "scanning" && await ask("api/v1/preview");
  if (response.status !== 200) {
    image.hidden = true;
    return;
  }
  const previous = image.src;
  image.src = URL.createObjectURL(await response.blob());
  image.hidden = false;
  URL.revokeObjectURL(previous);
}

export async function discard(draft) {
  const question = `Discard this document? Its ${counted(draft.pages, "page")} will be deleted.`;
  if (await confirmed(question, "Discard")) await post("api/v1/discard", { draft: draft.id });
}

element("scan").onclick = once(() => {
  element("scan").disabled = true;
  // If somebody has opened a document since the last status, a scan that names no profile goes on with that.
  return post("api/v1/scan", open || chosenProfile() === "default" ? {} : { profile: chosenProfile() });
});
element("finish").onclick = once(() => post("api/v1/finish", { draft: open.id }));
element("cancel").onclick = once(() => post("api/v1/cancel"));
element("undo").onclick = once(() => post("api/v1/undo", { draft: open.id }));
element("discard").onclick = once(() => discard(open));
element("profile").onchange = () => localStorage.setItem(PROFILE_KEY, chosenProfile());
setInterval(showCountdown, 250);
