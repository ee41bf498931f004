// Asking the station, and telling the person when it refuses or does not answer.

import { element } from "./dom.js";

const ANSWER_MS = 5000;
const NOTICE_MS = 10000;

// An error has the `status` of the station's answer. One without means that there was no answer.
export async function ask(url, options = {}, patience = ANSWER_MS) {
  const response = await fetch(url, { signal: AbortSignal.timeout(patience), ...options });
  if (response.ok) return response;
  throw refusal(response.status, await response.text());
}

export function refusal(status, body) {
  try {
    return Object.assign(new Error(JSON.parse(body).error), { status });
  } catch {
    return new Error(`a proxy has answered in the station's place, with ${status}`);
  }
}

export const get = async (url) => (await ask(url)).json();

export function post(url, body = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return ask(url, options, 4 * ANSWER_MS);
}

let noticeTimer;
export function tell(message, unanswered = false) {
  const notice = element("notice");
  // Only what is inside an open dialog can be seen above it.
  (document.querySelector("dialog[open]") ?? document.body).append(notice);
  Object.assign(notice, { textContent: message, hidden: false, unanswered });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => { notice.hidden = true; }, NOTICE_MS);
}
element("notice").onclick = () => { element("notice").hidden = true; };

// Does what a tap asks for, and has the page brought up to date. Returns whether it worked.
export async function attempt(action) {
  element("notice").hidden = true;
  try {
    await action();
    return true;
  } catch (error) {
    tell(error.status ? error.message : "The station does not answer.", !error.status);
    return false;
  } finally {
    dispatchEvent(new Event("acted"));
  }
}

const DOUBLE_TAP_MS = 800;

// Makes a handler for which a double tap is one tap, and which ignores taps until the station has answered.
export function once(action) {
  let busy = false;
  let tappedAt = -Infinity;
  return async (event) => {
    event.preventDefault();
    if (busy || event.timeStamp - tappedAt < DOUBLE_TAP_MS) return;
    [busy, tappedAt] = [true, event.timeStamp];
    await attempt(action);
    busy = false;
  };
}
