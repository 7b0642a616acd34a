//! What a man page says beyond a command's options.

const EDITOR: &str = include_str!("../../docs/edit.md");
const DEBUGGER: &str = include_str!("../../docs/debug.md");

/// Terms, each with what it means.
type Rows = Vec<(String, String)>;

/// The further sections of a command's page, each under its title.
pub fn of(command: &str) -> Vec<(&'static str, Rows)> {
    let mut sections = match command {
        "retro-edit" => {
            vec![("ADDRESSES", table(EDITOR, "Addresses")), ("COMMANDS", table(EDITOR, "Commands"))]
        }
        "retro-debug" => vec![("COMMANDS", table(DEBUGGER, "Commands"))],
        _ => Vec::new(),
    };
    let statuses = statuses(command).iter().map(|&(status, when)| (status.into(), when.into()));
    sections.push(("EXIT STATUS", statuses.collect()));
    sections
}

fn statuses(command: &str) -> &'static [(&'static str, &'static str)] {
    match command {
        "retro" => &[
            ("0", "The program ran to its end."),
            ("1", "The program ran to its end, but made a mistake, such as an unknown word."),
            ("2", "A trap or another error stopped the program, or its input was refused."),
            ("N", "The program asked for the status N."),
        ],
        "retro-image" => &[
            ("0", "The task is done, and any images that it compared are equal."),
            ("1", "The images or the stages differ."),
            ("2", "The input was refused, or the build failed."),
        ],
        "retro-edit" => &[
            ("0", "Every command succeeded."),
            ("1", "A command failed."),
            ("2", "The file was refused, or the input ended with changes unwritten."),
        ],
        "retro-debug" => &[
            ("0", "The debugger was left, whatever became of the program."),
            ("2", "The image, its map or a file was refused."),
        ],
        "retro-check" => &[
            ("0", "Nothing was found."),
            ("1", "There are findings."),
            ("2", "A file or the command line was refused."),
        ],
        "retro-test" => &[
            ("0", "Every test passed."),
            ("1", "A test failed."),
            ("2", "There is no test, or a file cannot be read."),
        ],
        "retro-lsp" => &[
            ("0", "The editor asked the server to shut down."),
            ("1", "The editor left without asking that."),
            ("2", "The command line was refused, or the editor broke the protocol."),
        ],
        "retro-describe" => &[
            ("0", "Every word is in the glossary."),
            ("1", "A word is not in the glossary."),
            ("2", "The command line was refused."),
        ],
        _ => &[
            ("0", "The work is done, perhaps with warnings."),
            (
                "2",
                "The input was refused, or the output could not be written. No file has changed.",
            ),
        ],
    }
}

/// The rows of the tables under a heading of a page of the manual, as plain text.
fn table(page: &str, heading: &str) -> Rows {
    let section = page.split("\n## ").find(|it| it.lines().next() == Some(heading));
    let tables = section.into_iter().flat_map(|it| it.split("\n|-").skip(1));
    let cells = tables.flat_map(|table| {
        let rows = table.lines().skip(1);
        rows.map_while(|line| line.strip_prefix("| ")?.strip_suffix(" |")?.split_once(" | "))
    });
    cells.map(|(term, meaning)| (term.replace('`', ""), meaning.replace('`', ""))).collect()
}
