// Makes an entry's form answer at once. Without it, buttons in the form ask the server for the same.

const TYPING_PAUSE_MS = 250;
const form = document.querySelector("form[data-entry]");
const controlsIn = (element) => [...element.querySelectorAll("input:not([type=hidden]), select, textarea")];

function showWhatApplies() {
  const values = new FormData(form);
  for (const slot of form.querySelectorAll("[data-applies]")) {
    const conditions = Object.entries(JSON.parse(slot.dataset.applies));
    slot.hidden = !conditions.every(([name, allowed]) => allowed.includes(values.get(name)));
  }
}

// What the server last drew for each dependent part, so that a part is replaced only if it has changed.
const drawn = new Map([...form.querySelectorAll("[data-live]")].map((part) => [part.id, part.innerHTML]));
const touched = new Set();
let latest = 0;

async function refresh() {
  const turn = ++latest;
  const values = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
  values.set("_do", "refresh");
  form.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(location.href, { method: "POST", body: values });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.ok && turn === latest) for (const part of page.querySelectorAll("[data-live]")) replace(part);
  } catch {
    // The form still works as it stands, and saving it reports any trouble with the connection.
  } finally {
    if (turn === latest) form.removeAttribute("aria-busy");
  }
}

function replace(fresh) {
  const old = document.getElementById(fresh.id);
  if (!old || drawn.get(fresh.id) === fresh.innerHTML) return;
  drawn.set(fresh.id, fresh.innerHTML);
  const focused = old.contains(document.activeElement) ? document.activeElement.name : null;
  const before = new Map(controlsIn(old).map((control) => [control.name, control]));
  const folds = !old.closest("details") !== !fresh.closest("details");
  const anchor = folds && !fresh.closest("details") ? old.closest("details") : null;
  if (anchor) anchor.before(old);
  old.replaceChildren(...fresh.childNodes);
  for (const control of controlsIn(old)) keep(control, before.get(control.name));
  if (focused) controlsIn(old).find((control) => control.name === focused)?.focus();
}

// What was typed while the answer was on its way must survive it.
function keep(control, earlier) {
  if (!earlier || !touched.has(control.name) || ["checkbox", "radio"].includes(control.type)) return;
  if (control.tagName === "SELECT") {
    if ([...control.options].some((option) => option.value === earlier.value)) control.value = earlier.value;
  } else if (control.id === earlier.id) {
    control.replaceWith(earlier);
  }
}

let pause;
form.addEventListener("input", (event) => {
  touched.add(event.target.name);
  if (!event.target.matches("[data-search]")) return;
  clearTimeout(pause);
  form.setAttribute("aria-busy", "true");
  pause = setTimeout(refresh, TYPING_PAUSE_MS);
});

form.addEventListener("change", (event) => {
  showWhatApplies();
  if (event.target.closest("[id^='slot-']")?.matches("[data-steers]") && !event.target.matches("[data-search]")) refresh();
});

form.addEventListener("click", (event) => {
  const match = event.target.closest("[data-pick]");
  if (!match) return;
  event.preventDefault();
  const input = match.closest(".field").querySelector("[data-search]");
  input.value = match.dataset.pick;
  input.focus();
  refresh();
});

// Enter in the search box looks up, and does not save a half-filled form.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-search]")) event.preventDefault();
});

// The browser restores the choices when someone comes back to the page.
addEventListener("pageshow", showWhatApplies);
showWhatApplies();

function focusTarget() {
  const target = location.hash && document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target || document.querySelector(".error-summary") || form.contains(document.activeElement)) return;
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  const lines = target.querySelectorAll(":scope > .line");
  (controlsIn(lines[lines.length - 1] ?? target)[0] ?? target).focus();
}

// The browser moves the focus itself when it scrolls to the address's fragment, so this has to come after that.
addEventListener("load", () => requestAnimationFrame(focusTarget));
