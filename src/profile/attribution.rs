//! Gives the addresses of each sample to the words that a program's author knows.
//!
//! A quotation counts toward the word that holds it. Whatever runs within the library counts toward
//! the word by which the program entered it.

use std::collections::{BTreeMap, HashMap};

use nga_engine::Machine;
use nga_host::Cell;
use retro_runtime::internal::{Owners, Words, name_in};
use retro_source::diagnostic::escape;
use retro_source::headers::{Header, Position};

use super::sampler::Sample;
use super::unwind::call_before;

/// Something that instructions are charged to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Account {
    /// Fit for a terminal.
    pub name: String,
    /// Where the word is defined.
    pub place: String,
    /// It tells two words of one name and line apart.
    xt: Cell,
}

impl Account {
    /// The code outside any definition, from which all else is called.
    pub fn top_level() -> Self {
        Self::overhead("(top level)")
    }

    /// The work of reading the source, and of compiling it.
    fn interpreter() -> Self {
        Self::overhead("(interpreter)")
    }

    fn overhead(name: &str) -> Self {
        Self { name: name.into(), place: String::new(), xt: 0 }
    }
}

pub struct Profile {
    pub accounts: Vec<Account>,
    /// Each chain of calls, outermost first, with the instructions that its last word ran itself.
    /// The numbers in a chain are places in `accounts`. A word that calls itself stands there once.
    pub chains: BTreeMap<Vec<usize>, u64>,
}

impl Profile {
    pub fn of<'a>(
        samples: impl Iterator<Item = (&'a Sample, u64)>,
        words: &Words,
        machine: &Machine,
    ) -> Self {
        let mut ledger = Ledger {
            words,
            machine,
            owners: Owners::new(words, machine),
            accounts: vec![Account::top_level(), Account::interpreter()],
            by_xt: HashMap::new(),
            sites: HashMap::new(),
            tokens: HashMap::new(),
        };
        let mut chains = BTreeMap::new();
        for (sample, instructions) in samples {
            *chains.entry(ledger.chain(sample)).or_default() += instructions;
        }
        Self { accounts: ledger.accounts, chains }
    }

    pub fn instructions(&self) -> u64 {
        self.chains.values().sum()
    }
}

const TOP_LEVEL: usize = 0;
const INTERPRETER: usize = 1;

/// What an address in the program's own code tells.
#[derive(Clone, Copy)]
struct Site {
    account: usize,
    is_quotation: bool,
    /// The word of the library that it calls, if it is a return address and names one.
    callee: Option<usize>,
}

/// The accounts so far, and what has been found out on the way to them.
struct Ledger<'a> {
    words: &'a Words,
    machine: &'a Machine,
    owners: Owners<'a>,
    accounts: Vec<Account>,
    by_xt: HashMap<Cell, usize>,
    sites: HashMap<Cell, Site>,
    tokens: HashMap<Vec<u8>, usize>,
}

impl Ledger<'_> {
    fn chain(&mut self, Sample { addresses, token }: &Sample) -> Vec<usize> {
        let first_heap = self.words.first_heap;
        let Some(first_own) = addresses.iter().position(|&address| address >= first_heap) else {
            return vec![TOP_LEVEL, token.as_ref().map_or(INTERPRETER, |it| self.of_token(it))];
        };
        let (mut chain, mut caller) = (vec![TOP_LEVEL], None::<Site>);
        // The length of the chain when it last ended in the program's own code.
        let mut own_length = 1;
        for &address in &addresses[first_own..] {
            if address >= first_heap {
                let site = self.site(address);
                if site.is_quotation && chain[own_length - 1] == site.account {
                    chain.truncate(own_length);
                }
                chain.push(site.account);
                (own_length, caller) = (chain.len(), Some(site));
            } else if let Some(site) = caller.take() {
                chain.extend(site.callee.or_else(|| self.library_word_at(address)));
            }
        }
        chain.dedup();
        chain
    }

    /// The word of the library that a token outside any definition runs, or else the interpreter.
    fn of_token(&mut self, token: &[u8]) -> usize {
        if let Some(&account) = self.tokens.get(token) {
            return account;
        }
        let header = self.words.header(self.machine, token).filter(|_| name_in(token) == token);
        let header = header.filter(|it| !it.is_data && it.xt < self.words.first_heap);
        let account = header.map_or(INTERPRETER, |it| self.account(&it));
        self.tokens.insert(token.into(), account);
        account
    }

    fn site(&mut self, address: Cell) -> Site {
        if let Some(&site) = self.sites.get(&address) {
            return site;
        }
        let word = self.owners.word_before(address as usize).cloned();
        let word = word.filter(|it| it.xt >= self.words.first_heap);
        let (style, memory) = (self.words.dialect.style, self.machine.memory());
        let position =
            word.as_ref().map(|it| style.position(memory, it.xt as usize, address as usize));
        let site = Site {
            account: word
                .filter(|_| position != Some(Position::After))
                .map_or(TOP_LEVEL, |it| self.account(&it)),
            is_quotation: position != Some(Position::Body),
            callee: self.callee_before(address),
        };
        self.sites.insert(address, site);
        site
    }

    /// The word of the library whose address is the literal of the call that ends here.
    fn callee_before(&mut self, address: Cell) -> Option<usize> {
        let memory = self.machine.memory();
        let bundle = call_before(memory, address)?;
        let is_direct = bundle.opcodes().collect::<Vec<_>>().ends_with(&["li", "ca"]);
        let xt = memory.get(address as usize).copied().filter(|_| is_direct)?;
        let word = self.owners.word_before(xt as usize).filter(|it| it.xt == xt && !it.hidden)?;
        (xt < self.words.first_heap).then_some(word.clone()).map(|word| self.account(&word))
    }

    /// The visible word of the library that holds an address. A helper has none, and counts toward
    /// its caller.
    fn library_word_at(&mut self, address: Cell) -> Option<usize> {
        self.owners.frame(address as usize, true)?;
        let word = self.owners.word_before(address as usize)?.clone();
        Some(self.account(&word))
    }

    fn account(&mut self, word: &Header) -> usize {
        *self.by_xt.entry(word.xt).or_insert_with(|| {
            let place = match self.words.origin(word.xt) {
                _ if word.xt < self.words.first_heap => "built in".into(),
                place => place.map(ToString::to_string).unwrap_or_default(),
            };
            self.accounts.push(Account { name: escape(&word.name), place, xt: word.xt });
            self.accounts.len() - 1
        })
    }
}
