// Loads Python, numpy and the course, and passes the page's questions to numopt_course.playground.

// Pyodide reports no progress, so count the bytes of a copy of whatever it fetches.
const plainFetch = fetch;
let bytes = 0;
self.fetch = async (...request) => {
  const response = await plainFetch(...request);
  const count = new WritableStream({ write: (part) => postMessage({ bytes: bytes += part.length }) });
  response.clone().body?.pipeTo(count).catch(() => {});
  if (!response.ok) postMessage({ broken: `${response.url}: ${response.status}` });
  return response;
};

async function load() {
  const at = new URL("../python/python.json", import.meta.url);
  const where = await (await fetch(at, { cache: "no-cache" })).json();
  const { loadPyodide } = await import(new URL(where.pyodide + "pyodide.mjs", at));
  const python = await loadPyodide({ packages: ["numpy", new URL(where.wheel, at).href] });
  return { json: python.pyimport("json"), playground: python.pyimport("numopt_course.playground") };
}

const loading = load();
loading.then(() => postMessage({ ready: true }), (error) => postMessage({ broken: String(error) }));

let newest;
onmessage = async ({ data: { id, link, click } }) => {
  newest = id;
  const { json, playground } = await loading;
  const send = (value) => {
    postMessage({ id, ...JSON.parse(json.dumps(value)) });
    value.destroy();
  };
  // A pause lets a newer question in, which ends this one.
  const isWanted = () => new Promise((resume) => setTimeout(() => resume(id === newest)));
  try {
    if (!(await isWanted())) return;
    if (click) return send(playground.clicked(...click));
    for (const piece of playground.answer(link)) {
      send(piece);
      if (!(await isWanted())) return;
    }
    postMessage({ id, done: true });
  } catch (error) {
    console.error(error);
    postMessage({ id, fault: true });
  }
};
