// Keeps the form, the address and the results in step. All the mathematics is in the worker's Python.
import { fillForm, form, readForm, summarise } from "./form.js";

const [presets, stop, status, error, picture, verdicts, details] =
  ["presets", "stop", "status", "error", "picture", "verdicts", "details"]
    .map((id) => document.getElementById(id));
const progress = document.querySelector("progress");
const STORED = presets.options[1].value;
// About how much the worker fetches.
const BYTES = 16e6;

let worker, isReady = false, question = 0, isBusy = false;
// The link that was last asked for, and the one whose results are on the page.
let asked = STORED, shown = STORED;

function say(words, busy = false) {
  isBusy = busy;
  if (worker && !isReady) {
    words = "Loading Python. ";
    if (shown === STORED) words += `This is a stored example${busy ? ", until yours can run" : ""}.`;
  }
  status.textContent = words;
  progress.hidden = !worker || isReady;
  stop.setAttribute("aria-disabled", !busy);
  document.body.classList.toggle("stale", asked !== shown);
}

function clear() {
  for (const part of [error, picture, verdicts, details]) part.replaceChildren();
  shown = null;
}

// Python cannot be interrupted from here, so the worker is ended. The next run starts another.
function halt(words) {
  worker?.terminate();
  worker = null;
  isReady = false;
  if (asked !== shown) clear();
  say(words);
}

// The only HTML put on the page is what the package's Python wrote, with every text escaped.
function receive({ data }) {
  if (data.bytes) progress.value = data.bytes / BYTES;
  if (data.broken) {
    console.error(data.broken);
    halt("Python could not be loaded. Check the connection, and press Run to try again.");
  }
  if (data.ready) {
    isReady = true;
    say(isBusy ? "Running…" : "Ready. Click the picture to choose a start.", isBusy);
  }
  if (data.id !== question) return;
  if (data.start) {
    form.start.value = data.start;
    form.region.value ||= data.region;
    summarise();
    run();
  } else if (data.error) {
    clear();
    error.innerHTML = data.error;
  } else if (data.picture) {
    clear();
    shown = asked;
    picture.innerHTML = data.picture;
    picture.dataset.window = JSON.stringify(data.window);
    verdicts.innerHTML = data.verdicts;
    say("Drawing the steps…", true);
  } else if (data.details) {
    details.insertAdjacentHTML("beforeend", data.details);
    const script = Object.assign(document.createElement("script"), { src: "stepper.js" });
    script.onload = () => script.remove();
    document.head.append(script);
  } else if (data.done) {
    say(shown === null ? "Nothing was run." : "Done. Click the picture to choose another start.");
  } else if (data.fault) {
    halt("The playground could not finish this problem. Try another start, region or method.");
  }
}

function startPython() {
  worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = receive;
  worker.onerror = (event) => receive({ data: { broken: event.message ?? "worker.js" } });
  progress.value = 0;
}

function ask(message) {
  if (!worker) startPython();
  worker.postMessage({ id: ++question, ...message });
  say("Running…", true);
}

function run(link = readForm()) {
  asked = link;
  history.replaceState(null, "", "#" + link);
  presets.value = link;
  if (presets.selectedIndex < 0) presets.value = "";
  ask({ link });
}

function open(link) {
  fillForm(link);
  run(link);
}

form.onsubmit = (event) => {
  event.preventDefault();
  run();
  status.parentElement.scrollIntoView({ block: "nearest" });
};
presets.onchange = () => open(presets.value);
stop.onclick = () => isBusy && halt("Stopped. Press Run to start again.");
onhashchange = () => open(location.hash.slice(1) || STORED);
picture.onclick = (event) => {
  const box = event.target.closest("svg")?.getBoundingClientRect();
  if (!box || (!isReady && asked !== shown)) return;
  const { n, ends } = JSON.parse(picture.dataset.window);
  const place = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  ask({ click: [...place, n, ends] });
};

document.getElementById("methods").open = matchMedia("(min-width: 60em)").matches;
if (location.hash.length > 1) {
  onhashchange();
} else {
  fillForm(presets.value = STORED);
  startPython();
  say("");
}
