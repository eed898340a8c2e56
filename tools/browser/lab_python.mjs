// The lab's kernel takes this file for Pyodide. It starts the real one with the course in it.
const SETTINGS = "c.InteractiveShellApp.extensions = ['numopt_course.cli.lab_browser']";

export async function loadPyodide(options) {
  const at = new URL("../python/python.json", import.meta.url);
  const read = async (url) => (await fetch(url, { cache: "no-cache" })).json();
  const [where, extra] = await Promise.all([read(at), read(new URL("wheels.json", import.meta.url))]);
  const indexURL = new URL(where.pyodide, at).href;
  const wheels = [new URL(where.wheel, at), ...extra.map((path) => new URL(path, import.meta.url))];
  // The kernel sees the imports in a cell, but not those inside the course, such as matplotlib.
  const packages = ["micropip", "ipython", "jedi", "matplotlib", ...wheels.map(String)];
  const real = await import(`${indexURL}pyodide.mjs`);
  const pyodide = await real.loadPyodide({ ...options, indexURL, packages });
  const profile = "/home/pyodide/.ipython/profile_default";
  pyodide.FS.mkdirTree(profile);
  pyodide.FS.writeFile(`${profile}/ipython_config.py`, SETTINGS);
  return pyodide;
}
