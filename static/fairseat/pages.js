// Small comforts for every page. Each page works without them.

const POLL_MILLISECONDS = 700;
const SLOWEST_POLL_MILLISECONDS = 4000;
const SENDING_MILLISECONDS = 10000;

function labelCells() {
  for (const table of document.querySelectorAll("table.list:not(.labelled)")) {
    const names = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
    for (const cell of table.querySelectorAll("td")) cell.dataset.label = names[cell.cellIndex];
    table.classList.add("labelled");
  }
}

function replaceLivePart(fresh) {
  const focused = document.activeElement.id;
  const ticked = [...document.querySelectorAll("#live input[id]:checked")].map((box) => box.id);
  document.getElementById("live").replaceWith(fresh);
  for (const id of ticked) document.getElementById(id)?.setAttribute("checked", "");
  document.getElementById(focused)?.focus({ preventScroll: true });
  labelCells();
}

// While a worker is busy, fetch the page again and swap its #live part.
async function followProgress() {
  let shown = "";
  let wait = POLL_MILLISECONDS;
  while (document.querySelector("[data-live]")) {
    await new Promise((resume) => setTimeout(resume, wait));
    wait = Math.min(wait * 1.1, SLOWEST_POLL_MILLISECONDS);
    const response = await fetch(location.href).catch(() => null);
    if (response?.redirected) return location.reload();
    if (!response?.ok) continue;
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("live");
    if (!fresh) return;
    for (const fallback of fresh.querySelectorAll("noscript")) fallback.remove();
    const state = fresh.innerHTML.replace(/name="csrfmiddlewaretoken" value="\w+"/g, "");
    if (state !== shown) replaceLivePart(fresh);
    shown = state;
    if (!fresh.querySelector("[data-live]")) announceFinished();
  }
}

function announceFinished() {
  const status = document.getElementById("status");
  status.textContent = status.dataset.updated;
}

for (const element of document.querySelectorAll("[data-without-script]")) element.hidden = true;
for (const input of document.querySelectorAll("input[data-submit]")) {
  input.addEventListener("change", () => input.files.length && input.form.requestSubmit());
  // After Back, choosing the same file again must count as a change.
  addEventListener("pageshow", (event) => event.persisted && input.form.reset());
}
for (const select of document.querySelectorAll("[data-guess-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
}
// A double click must not send a form twice. The pause ends by itself, because a download leaves the page as it is.
addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (form.ariaBusy) return event.preventDefault();
  form.ariaBusy = "true";
  const release = () => (form.ariaBusy = null);
  setTimeout(release, SENDING_MILLISECONDS);
  addEventListener("pageshow", release, { once: true });
});
labelCells();
followProgress();
