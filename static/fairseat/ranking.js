// Replaces the ranking form's selects with a list: tap to add, drag or use the buttons to reorder.

const form = document.getElementById("ranking");
if (form) enhance();

// Text as people search for it: any width, case, accent, spacing or kana, and 演習1 for 演習Ⅰ.
function plain(text) {
  return text
    .replace(/[Ⅰ-Ⅸ]/g, (numeral) => numeral.charCodeAt(0) - "Ⅰ".charCodeAt(0) + 1)
    .normalize("NFKD")
    .replace(/[\u0300-\u036f\s]/g, "")
    .replace(/[ぁ-ゖ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + 0x60))
    .replace(/[髙﨑]/g, (variant) => ({ 髙: "高", 﨑: "崎" })[variant])
    .toLowerCase();
}

function enhance() {
  const words = form.dataset;
  const [least, most] = [Number(words.least), Number(words.most)];
  const byId = (id) => document.getElementById(id);
  const order = byId("order");
  const cards = new Map([...form.querySelectorAll("[data-code]")].map((card) => [card.dataset.code, card]));
  const nameOf = (code) => cards.get(code).querySelector("h3").textContent;
  const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, key) => values[key]);
  const announce = (text) => (byId("announcer").textContent = text);
  const chosen = [...new Set([...form.querySelectorAll("select")].map((select) => select.value))].filter(Boolean);
  let isUnsaved = false;

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function rowButton(code, action, symbol, isOff, onclick) {
    const button = element("button", { type: "button", className: action }, symbol);
    button.setAttribute("aria-label", `${words[action]}: ${nameOf(code)}`);
    button.setAttribute("aria-disabled", isOff);
    if (!isOff) button.onclick = onclick;
    return button;
  }

  function row(code, index) {
    const rank = element("span", { className: "rank" }, index + 1);
    const grip = element("span", { className: "grip", onpointerdown: (event) => drag(event, code) }, rank);
    const step = (to, action) => () => {
      move(code, to);
      order.children[to].querySelector(`.${action}`).focus();
    };
    const remove = () => {
      toggle(code);
      (order.children[Math.min(index, chosen.length - 1)]?.querySelector(".remove") ?? byId("search")).focus();
    };
    return element(
      "li",
      {},
      grip,
      element("span", { className: "name" }, nameOf(code)),
      element("input", { type: "hidden", name: "choice", value: code }),
      element(
        "span",
        { className: "buttons" },
        rowButton(code, "up", "↑", index === 0, step(index - 1, "up")),
        rowButton(code, "down", "↓", index === chosen.length - 1, step(index + 1, "down")),
        rowButton(code, "remove", "✕", false, remove),
      ),
    );
  }

  function draw() {
    order.replaceChildren(...chosen.map(row));
    for (const [code, card] of cards) {
      const rank = chosen.indexOf(code) + 1;
      const button = card.querySelector("button");
      card.classList.toggle("picked", rank > 0);
      button.textContent = rank ? `✓ ${rank}` : words.add;
      button.setAttribute("aria-label", `${rank ? `${rank}. ${words.remove}` : words.add}: ${nameOf(code)}`);
    }
    byId("empty").hidden = chosen.length > 0;
    byId("count").textContent = fill(words.count, { count: chosen.length, most });
    byId("hint").textContent = "";
  }

  function changed(code) {
    const rank = chosen.indexOf(code) + 1;
    isUnsaved = true;
    draw();
    announce(fill(rank ? words.placed : words.removed, { course: nameOf(code), rank }));
  }

  function refuse(text) {
    byId("hint").textContent = text;
    announce(text);
  }

  function toggle(code) {
    if (chosen.includes(code)) chosen.splice(chosen.indexOf(code), 1);
    else if (chosen.length < most) chosen.push(code);
    else return refuse(words.full);
    changed(code);
  }

  function move(code, to) {
    chosen.splice(chosen.indexOf(code), 1);
    chosen.splice(to, 0, code);
    changed(code);
  }

  // Pointer events, because phones do not fire HTML's drag events. The list holds the pointer, as rows are redrawn.
  function drag(start, code) {
    start.preventDefault();
    order.setPointerCapture(start.pointerId);
    order.onpointermove = (event) => {
      const isAbove = (item) => item.getBoundingClientRect().top + item.offsetHeight / 2 < event.clientY;
      const from = chosen.indexOf(code);
      const to = [...order.children].filter((item, index) => index !== from && isAbove(item)).length;
      if (to !== from) move(code, to);
      order.children[to].classList.add("dragged");
    };
    order.onlostpointercapture = (event) => {
      if (event.target !== order) return;
      order.onpointermove = null;
      draw();
    };
  }

  function search(text) {
    const wanted = text.split(/\s+/).map(plain);
    let count = 0;
    for (const card of cards.values()) {
      const content = plain(card.firstElementChild.textContent);
      card.hidden = !wanted.every((word) => content.includes(word));
      count += !card.hidden;
    }
    byId("no-match").hidden = count > 0;
    announce(fill(words.found, { count }));
  }

  for (const [code, card] of cards) card.append(element("button", { type: "button", onclick: () => toggle(code) }));
  byId("search").oninput = (event) => search(event.target.value);
  byId("search").onkeydown = (event) => {
    if (event.key === "Enter") event.preventDefault();
  };
  form.onsubmit = (event) => {
    if (chosen.length >= least) return void (isUnsaved = false);
    event.preventDefault();
    refuse(fill(words.short, { least }));
  };
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
  byId("slots").remove();
  for (const part of form.querySelectorAll("[data-with-script]")) part.hidden = false;
  form.classList.add("enhanced");
  draw();
}
