// Conveniences for every page. Each page also works without them.

document.querySelector(".error-summary")?.focus();

// A link in the error summary moves the keyboard to its field, and shows the field's label too.
document.addEventListener("click", (event) => {
  const link = event.target.closest(".error-summary a[href^='#']");
  const target = link && document.getElementById(decodeURIComponent(link.hash.slice(1)));
  if (!target) return;
  event.preventDefault();
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  (target.closest(".field") ?? target).scrollIntoView();
  (target.matches("input, select, textarea") ? target : target.querySelector("input, select, textarea"))?.focus({ preventScroll: true });
});

const openMenus = () => document.querySelectorAll("details.menu[open]");
for (const type of ["click", "focusin"]) {
  document.addEventListener(type, (event) => {
    for (const menu of openMenus()) if (!menu.contains(event.target)) menu.open = false;
  });
}
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// At phone width a row is drawn as a card. Explicit roles keep it a table for screen readers once its display changes.
for (const table of document.querySelectorAll("table[data-stack]")) {
  const labels = [...table.tHead.rows[0].cells].map((cell) => (cell.querySelector(".visually-hidden") ? "" : cell.textContent.trim()));
  table.setAttribute("role", "table");
  for (const row of table.rows) {
    row.setAttribute("role", "row");
    for (const cell of row.cells) {
      if (cell.tagName !== "TD") continue;
      cell.setAttribute("role", "cell");
      if (cell.colSpan === 1 && labels[cell.cellIndex]) cell.dataset.label = labels[cell.cellIndex];
    }
  }
  table.classList.add("stacked");
}

// A double click must not send a form twice.
const DOUBLE_CLICK_MS = 1000;
const lastSent = new WeakMap();
document.addEventListener("submit", (event) => {
  if (event.timeStamp - (lastSent.get(event.target) ?? -Infinity) < DOUBLE_CLICK_MS) event.preventDefault();
  else lastSent.set(event.target, event.timeStamp);
});

for (const button of document.querySelectorAll("button[data-copy]")) {
  if (!navigator.clipboard) continue;
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = "Copied";
  });
}

// A secret is shown in answer to the form that made it. Reloading must not send that form again and make another.
if (document.querySelector("button[data-copy][data-posted]")) history.replaceState(null, "", location.href);
