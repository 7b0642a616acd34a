//! The glossary, which a world may offer so that an image need not carry it.

/// A part of what the glossary says of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    DataStack,
    AddressStack,
    FloatStack,
    Description,
}

/// Looks a built-in word up by its name.
pub type Glossary = Box<dyn FnMut(&str, Fact) -> Option<String> + Send>;
