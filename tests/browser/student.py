"""What a student does in the lab, through Playwright."""

import nbformat

from tools.notebooks import sanitized, settle

PANEL = "jupyterapp.shell.currentWidget"


class Student:
    def __init__(self, page, site):
        self.page, self.site = page, site

    def open(self, name):
        self.page.goto(f"{self.site}lab/index.html?path={name}")
        self.wait(name)

    def wait(self, name):
        """Until this notebook is in front, and it has a kernel."""
        self.page.wait_for_function(
            f"""name => window.jupyterapp && {PANEL}?.context?.path == name
                && {PANEL}.sessionContext.session?.kernel?.connectionStatus == "connected" """,
            arg=name,
            polling=100,
        )

    def command(self, name):
        """Run one of JupyterLab's commands to its end, within the page's time limit."""
        self.page.evaluate(
            "name => { done = false; jupyterapp.commands.execute(name).then(() => done = true) }",
            name,
        )
        self.page.wait_for_function("done", polling=100)

    def notebook(self):
        return nbformat.reads(self.page.evaluate(f"{PANEL}.model.toString()"), 4)

    def write(self, index, code):
        self.page.evaluate(
            f"([i, code]) => {PANEL}.model.cells.get(i).sharedModel.setSource(code)", [index, code]
        )

    def start(self, code):
        """Put ``code`` in a new last cell."""
        self.page.evaluate(
            f"""source => {{
                const book = {PANEL}.content;
                book.model.sharedModel.addCell({{cell_type: "code", source}});
                book.activeCellIndex = book.widgets.length - 1;
                book.deselectAll();
            }}""",
            code,
        )

    def run(self, code):
        """The text that ``code`` shows in a new cell."""
        self.start(code)
        self.command("notebook:run-cell")
        return text(self.notebook().cells[-1])

    def run_all(self):
        self.command("notebook:run-all-cells")
        return self.notebook()

    def upload(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Upload Files").click()
        chooser.value.set_files(path)
        self.wait_until_saved(name=path.name)

    def wait_until_saved(self, words="", name=None):
        """Until the browser's storage has these words in a file: by default, the open one."""
        self.page.evaluate(
            f"""async ([words, name]) => {{
                for (let tries = 0; tries < 600; tries++) {{
                    const path = name ?? {PANEL}.context.path;
                    const file = await jupyterapp.serviceManager.contents
                        .get(path, {{content: true}}).catch(() => null);
                    if (file && JSON.stringify(file.content).includes(words)) return;
                    await new Promise((resume) => setTimeout(resume, 100));
                }}
                throw new Error("It was never saved.");
            }}""",
            [words, name],
        )

    def menu(self, title, item):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def text(cell):
    """A cell's outputs as nbval compares them: pictures count, but their pixels do not."""
    parts = []
    for output in settle(cell.get("outputs", []), []):
        data = output.get("data", {})
        if output.output_type == "error":
            parts.append(f"{output.ename}: {output.evalue}")
        elif "image/png" in data:
            parts.append("<picture>")
        else:
            parts += [output.get("text", ""), *(data[kind] for kind in sorted(data))]
    return sanitized("".join(parts))
