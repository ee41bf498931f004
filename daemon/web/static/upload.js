// Gathers files and photographs, one after another, and sends them as one document.

import { once, refusal } from "./api.js";
import { counted, element, make, openDialog } from "./dom.js";
import { chosenProfile } from "./scanner.js";

const MOST_FILES = 200;
const STALL_MS = 60000;

let files = [];  // each with the address of its picture
let megabytes = 0;
let open;  // the draft that they would be added to
let sending = false;

export function showUpload(status) {
  megabytes = status.upload_megabytes;
  open = status.drafts.findLast((draft) => draft.stage === "open");
  drawWords();
}

function drawWords() {
  const size = files.reduce((sum, { file }) => sum + file.size, 0) / 1e6;
  const tooMuch = size > megabytes || files.length > MOST_FILES;
  let step = "Photograph the first page, or choose images and PDFs.";
  if (files.length) step = `${counted(files.length, "file")} so far. Add the next page, or send.`;
  if (tooMuch) step = `That is too much for one upload: ${counted(files.length, "file")}, ${Math.ceil(size)} MB. Take some out.`;
  element("upload-step").textContent = sending ? "Sending. Keep this page open." : step;
  element("upload-limits").textContent = `At most ${MOST_FILES} files and ${megabytes} MB at a time.`;
  element("upload-send").textContent = open ? "Add to the open document" : "Send as one document";
  element("upload-send").disabled = !files.length || tooMuch || sending;
  element("upload-photograph").disabled = element("upload-choose").disabled = sending;
  element("upload-progress").hidden = !sending;
}

function keep(wanted) {
  for (const each of files) if (!wanted.includes(each)) URL.revokeObjectURL(each.picture);
  files = wanted;
  element("upload-list").replaceChildren(...files.map((each) => make(
    "li",
    {},
    make("img", { src: each.picture, alt: "", onerror: ({ target }) => { target.style.visibility = "hidden"; } }),
    make("span", { dir: "auto" }, each.file.name),
    make("button", { onclick: () => sending || keep(files.filter((other) => other !== each)) }, "Take out"),
  )));
  drawWords();
}

// `fetch` cannot tell how far an upload has come.
function send(form) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    let stalled = setTimeout(() => request.abort(), STALL_MS);
    request.upload.onprogress = ({ loaded, total }) => {
      Object.assign(element("upload-progress"), { max: total, value: loaded });
      clearTimeout(stalled);
      stalled = setTimeout(() => request.abort(), STALL_MS);
    };
    request.onloadend = () => {
      clearTimeout(stalled);
      if (request.status === 202) resolve();
      else reject(refusal(request.status, request.responseText));
    };
    request.open("POST", "api/v1/upload");
    request.send(form);
  });
}

element("upload").onclick = () => openDialog(element("upload-dialog"));
element("upload-photograph").onclick = () => element("upload-camera").click();
element("upload-choose").onclick = () => element("upload-files").click();
element("upload-camera").onchange = element("upload-files").onchange = ({ target }) => {
  keep([...files, ...[...target.files].map((file) => ({ file, picture: URL.createObjectURL(file) }))]);
  target.value = "";
};
element("upload-send").onclick = once(async () => {
  const form = new FormData();
  if (open) form.append("draft", open.id);
  else form.append("profile", chosenProfile());
  for (const { file } of files) form.append("file", file);
  sending = true;
  drawWords();
  try {
    await send(form);
    keep([]);
    element("upload-dialog").close();
  } finally {
    sending = false;
    drawWords();
  }
});
