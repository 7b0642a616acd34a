//! The few standard words of which more is known than their code shows.

use nga_host::Cell;

/// What a standard word is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It runs source text, which may do anything.
    Evaluates,
    /// It takes a value for each field of the template on top, and leaves a temporary string.
    Formats,
    /// It takes and leaves as many values as the two strings on top have letters.
    Reorders,
    /// It turns the type of a device into its slot.
    FindsDevice,
    /// It leaves a temporary string on top.
    MakesTemporary,
    /// It hands its quotation a line that the next one overwrites.
    LendsLines,
    /// It makes a constant or a variable of the value under the name.
    Names,
    /// It makes an array of whatever its quotation leaves, as the word that `}` compiles does.
    Collects,
}

/// The words of every dialect and release that have a role, between spaces.
const NAMES: [(Role, &str); 8] = [
    (Role::Evaluates, "interpret s:evaluate eval"),
    (Role::Formats, "s:format s:with-format"),
    (Role::Reorders, "reorder"),
    (Role::FindsDevice, "io:scan-for"),
    (Role::Collects, "a:make a:counted-results"),
    (
        Role::MakesTemporary,
        "s:temp s:empty s:append s:prepend s:left s:right s:substr s:chop s:reverse s:map s:filter \
         s:replace s:replace-all s:trim s:trim-left s:trim-right s:to-upper s:to-lower s:split \
         s:split/char s:split-on-string s:split/string n:to-string c:to-string f:to-string \
         a:to-string s:get s:get-word parse-until sys:argv sys:name script:get-argument script:name \
         unix:get-cwd unix:pipe file:read-line",
    ),
    (Role::LendsLines, "file:for-each-line unu"),
    (Role::Names, "const var<n> var-n"),
];

/// Each name, with its role.
pub(super) fn by_name() -> impl Iterator<Item = (&'static [u8], Role)> {
    NAMES
        .into_iter()
        .flat_map(|(role, names)| names.split(' ').map(move |it| (it.as_bytes(), role)))
}

/// How many values a template of `s:format` takes.
pub(super) fn fields(template: &[Cell]) -> usize {
    let mut characters = template.iter().map(|&it| u8::try_from(it).unwrap_or(0)).peekable();
    let mut fields = 0;
    while let Some(character) = characters.next() {
        if character == b'\\' {
            characters.next();
        } else if character == b'%' && characters.next_if(|it| b"nsc".contains(it)).is_some() {
            fields += 1;
        }
    }
    fields
}
