// Small means of building the page. What comes from a scan or a file is only ever set as text, never as markup.

export const element = (id) => document.getElementById(id);
export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

// What is on show. Parts are rebuilt only when they change, so that a tap or an open menu is not lost.
const shown = new Map();
export function changed(part, value) {
  const before = shown.get(part);
  shown.set(part, JSON.stringify(value));
  return shown.get(part) !== before;
}

// Fills `parent` with a child for each item. A child whose item is as before stays, with its loaded picture.
export function fill(parent, items, build) {
  const old = new Map([...parent.children].map((child) => [child.item, child]));
  const children = items.map((item) => {
    const key = JSON.stringify(item);
    const child = old.get(key) ?? Object.assign(build(item), { item: key });
    old.delete(key);
    return child;
  });
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, place) => parent.children[place] === child || parent.insertBefore(child, parent.children[place]));
}

// The phone's Back button closes the dialog, and does not leave the page.
export function openDialog(dialog) {
  if (dialog.open) return;
  dialog.showModal();
  dialog.scrollTop = 0;
  if (!history.state?.dialog) history.pushState({ dialog: true }, "");
}

addEventListener("popstate", () => document.querySelectorAll("dialog[open]").forEach((dialog) => dialog.close()));
for (const button of document.querySelectorAll(".close")) button.onclick = () => button.closest("dialog").close();

export function confirmed(question, answer) {
  const dialog = element("confirm");
  element("confirm-question").textContent = question;
  element("confirm-yes").textContent = answer;
  dialog.returnValue = "no";
  dialog.showModal();
  return new Promise((resolve) => { dialog.onclose = () => resolve(dialog.returnValue === "yes"); });
}
