// Adds live updates, sound, keys and drafts to pages that work without them.
"use strict";
const $ = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const pause = ms => new Promise(done => setTimeout(done, ms));
const here = document.body.dataset.here;

// Sound. A browser lets a page make none until it has been touched.
let audio;
const soundButton = $("#sound");
const soundWanted = () => localStorage.getItem("sound") !== "off";
function showSound() {
  const state = !soundWanted() ? "muted" : audio.state === "running" ? "sounding" : "blocked";
  soundButton.textContent = soundButton.dataset[state];
}
function beep(pitch, times) {
  document.body.dataset.sounded = pitch;
  if (!soundWanted() || audio.state !== "running") return;
  for (let i = 0; i < times; i++) {
    const tone = new OscillatorNode(audio, { frequency: pitch }), at = audio.currentTime + i * 0.3;
    tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.18);
  }
}
function startSound() {
  audio = new AudioContext();
  audio.onstatechange = showSound;
  soundButton.hidden = false;
  soundButton.onclick = async () => {
    localStorage.setItem("sound", soundWanted() && audio.state === "running" ? "off" : "on");
    await audio.resume();
    showSound();
    beep(660, 1);
  };
  for (const gesture of ["pointerdown", "keydown"]) addEventListener(gesture, event => event.target === soundButton || audio.resume());
  showSound();
}

// Live regions are replaced whole. Forms are never in one, so nothing typed or about to be sent changes under the hand.
const alerts = () => ({ urgent: $("#strip").dataset.urgent.split(" ").filter(Boolean), alarms: +$("#strip").dataset.alarms });
async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(20000), redirect: "error" });
  if (!response.ok) throw new Error(response.status);
  return response;
}
async function refresh() {
  const fresh = new DOMParser().parseFromString(await (await get(here)).text(), "text/html"), before = alerts();
  for (const region of all("[data-live]")) {
    const next = fresh.getElementById(region.id), focused = region.contains(document.activeElement) && document.activeElement.id;
    if (!next || next.isEqualNode(region)) continue;
    region.replaceWith(next);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }
  document.title = fresh.title;
  const now = alerts();
  if (now.urgent.some(id => !before.urgent.includes(id))) beep(880, 3);
  else if (now.alarms > before.alarms) beep(520, 2);
}
async function follow() {
  const message = $("#others")?.dataset.message ?? "";
  for (let seen = 0, shown = Date.now(); ; ) {
    try {
      // A hidden tab must not hold one of the browser's few connections.
      const pulse = await (await get(`/pulse?seen=${document.hidden ? 0 : seen}&message=${message}`)).json();
      if (pulse.version !== seen || Date.now() - shown > 25000) {
        await refresh();
        shown = Date.now();
      }
      seen = pulse.version;
      $("#lost").hidden = true;
      if (message) {
        $("#others").hidden = pulse.others.length === 0;
        $("#others b").textContent = pulse.others.join(", ");
      }
      await pause(document.hidden ? 5000 : 1000);
    } catch {
      if (leaving) return;
      if ($("#lost").hidden) beep(330, 1);
      $("#lost").hidden = false;
      seen = 0;
      await pause(3000);
    }
  }
}
let leaving = false;
addEventListener("pagehide", () => (leaving = true));
addEventListener("pageshow", event => event.persisted && location.reload());

// Drafts may hold patients' names, so they last only as long as the tab.
function keepDraft(form) {
  const key = "draft " + form.dataset.draft, saved = JSON.parse(sessionStorage.getItem(key));
  const fields = () => all("input[name], select, textarea", form).filter(field => field.name !== "revision" && field.name !== "rows");
  const id = (field, i) => (field.name === "quantity" ? i : field.name);
  if (saved && !("posted" in document.body.dataset)) {
    fields().forEach((field, i) => {
      const value = saved[id(field, i)];
      if (field.type === "radio" || field.type === "checkbox") field.checked = field.value === value;
      else if (value !== undefined) field.value = value;
    });
    $(".restored", form)?.removeAttribute("hidden");
  }
  const save = () => {
    const values = {};
    fields().forEach((field, i) => {
      if (field.checked || (field.type !== "radio" && field.type !== "checkbox")) values[id(field, i)] = field.value;
    });
    sessionStorage.setItem(key, JSON.stringify(values));
  };
  form.addEventListener("input", save);
  form.addEventListener("submit", () => sessionStorage.setItem("sending", key));
  $(".discard", form)?.addEventListener("click", () => {
    sessionStorage.removeItem(key);
    location.assign(here);
  });
}
if (new URLSearchParams(location.search).has("done")) {
  sessionStorage.removeItem(sessionStorage.getItem("sending"));
  history.replaceState(null, "", location.href.replace(/\?done&?/, "?").replace(/\?(#|$)/, "$1"));
}
all("form[data-draft]").forEach(keepDraft);
addEventListener("submit", event => {
  const action = event.submitter?.getAttribute("formaction") ?? event.target.getAttribute("action");
  if (!event.target.dataset.draft) sessionStorage.removeItem("sending");
  if (action === "/sign-out") sessionStorage.clear();
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
$("#print")?.addEventListener("click", () => print());
$("#print")?.removeAttribute("hidden");

// Keys only move about. Nothing is answered or sent by a stray one.
addEventListener("keydown", event => {
  const typing = event.target.matches("input, select, textarea");
  if (event.key === "Enter" && !event.isComposing && event.target.matches("form[data-draft] input")) event.preventDefault();
  if (event.key === "Escape" && typing && !event.isComposing) event.target.blur();
  if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
  const rows = all(".rows a"), step = { j: 1, k: -1 }[event.key], link = all("nav.main a")[event.key - 1];
  if (step) rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(document.activeElement) + step))]?.focus();
  else if (event.key === "/" && $("#q")) $("#q").focus();
  else if (link && event.key !== " ") link.click();
  else return;
  event.preventDefault();
});

if ($("#strip")) {
  startSound();
  follow();
}
