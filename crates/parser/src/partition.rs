//! Who owns each signal, and the matching of declared names with the atoms of a specification.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use symsynth_logic::{Atom, Formulas, Player, port_name};

use crate::cursor::check_name;
use crate::diagnostic::{Diagnostic, cited};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::source::Span;
use crate::spelling::lookalike;

/// The search for misspelt names ends after this many pairs, to keep reading linear.
const MOST_COMPARISONS: usize = 200_000;

/// Declared signals.
#[derive(Default)]
pub(crate) struct Partition {
    /// The name and the owner, under the port name, in declared order.
    declared: IndexMap<String, (String, Player), FxBuildHasher>,
    /// Who gets the atoms that are not declared.
    remainder: Option<Player>,
    /// If letter case may differ: the positions in `declared` under each lower-case port name.
    folded: Option<FxHashMap<String, Vec<usize>>>,
}

/// The signals of the two players, in declared order.
#[derive(Default)]
pub(crate) struct Sides {
    pub inputs: Vec<Atom>,
    pub outputs: Vec<Atom>,
}

impl Sides {
    pub fn push(&mut self, owner: Player, atom: Atom) {
        match owner {
            Player::Environment => self.inputs.push(atom),
            Player::Agent => self.outputs.push(atom),
        }
    }
}

impl Partition {
    /// An empty partition whose names also match atoms in another letter case.
    pub fn in_any_case() -> Self {
        Self { folded: Some(FxHashMap::default()), ..Self::default() }
    }

    /// The partition that command-line lists give to the specification with this text.
    pub fn from_lists(inputs: Option<&[String]>, outputs: Option<&[String]>, text: &str) -> Result<Self> {
        let mut partition = Self::default();
        for (list, owner) in [(inputs, Player::Environment), (outputs, Player::Agent)] {
            if list.is_none() {
                partition.remainder = Some(owner);
            }
            for name in list.unwrap_or_default() {
                // Spaces separate names too, unless the specification has a name with those very spaces.
                let escaped = || name.replace('\\', "\\\\").replace('"', "\\\"");
                let in_text = |written: &str| text.contains(&format!("\"{written}\""));
                let several = name.contains(char::is_whitespace) && !in_text(name) && !in_text(&escaped());
                let mut parts = name.split(|c: char| several && c.is_whitespace()).filter(|part| !part.is_empty());
                parts.try_for_each(|part| partition.declare(part, owner))?;
            }
        }
        Ok(partition)
    }

    pub fn declare(&mut self, name: &str, owner: Player) -> Result<()> {
        check_name(name)?;
        let port = port_name(name);
        match self.declared.get(&*port) {
            Some((_, side)) if *side != owner => {
                Err(Error::new(ErrorKind::Invalid, format!("{} is both an input and an output", cited(name))))
            }
            Some((earlier, _)) if earlier != name => Err(port_clash(earlier, name)),
            Some(_) => Ok(()),
            None => {
                if let Some(folded) = &mut self.folded {
                    folded.entry(port.to_lowercase()).or_default().push(self.declared.len());
                }
                self.declared.insert(port.into_owned(), (name.to_owned(), owner));
                limits::check_atoms(self.declared.len())
            }
        }
    }

    /// Whether every atom must be declared.
    pub fn is_closed(&self) -> bool {
        self.remainder.is_none()
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains_key(&*port_name(name))
    }

    /// The declared name that differs from `name` in letter case at most, if that is allowed and just one does.
    pub fn spelling_of(&self, name: &str) -> Option<&str> {
        match self.folded.as_ref()?.get(&port_name(name).to_lowercase())?[..] {
            [only] => Some(&self.declared[only].0),
            _ => None,
        }
    }

    /// The declared spelling of each atom that is declared only in another letter case.
    pub fn respellings(&self, formulas: &Formulas) -> FxHashMap<String, String> {
        let mut taken: FxHashMap<_, _> = formulas.atoms().map(|atom| (port_name(formulas.name(atom)), atom)).collect();
        let mut respelt = FxHashMap::default();
        for atom in formulas.atoms().filter(|&atom| !self.declares(formulas.name(atom))) {
            if let Some(declared) = self.spelling_of(formulas.name(atom))
                && *taken.entry(port_name(declared)).or_insert(atom) == atom
            {
                respelt.insert(formulas.name(atom).to_owned(), declared.to_owned());
            }
        }
        respelt
    }

    /// Gives each atom its owner, and makes atoms of the declared names that the store lacks.
    ///
    /// `places` has the first occurrence of each atom.
    pub fn assign(&self, formulas: &mut Formulas, places: &[Span], notes: &mut Vec<Diagnostic>) -> Result<Sides> {
        let mut matched = vec![None; self.declared.len()];
        let mut remaining = Vec::new();
        for atom in formulas.atoms() {
            let name = formulas.name(atom);
            let position = self.declared.get_index_of(&*port_name(name));
            match position {
                Some(position) => matched[position] = Some(atom),
                None => remaining.push(atom),
            }
        }
        let declared = || self.declared.values().zip(&matched);
        let unused = declared().filter(|(_, atom)| atom.is_none()).map(|((name, _), _)| name.as_str());
        if let (None, Some(&atom)) = (self.remainder, remaining.first()) {
            let name = formulas.name(atom);
            let error =
                Error::invalid(places[atom.index()], format!("{} is neither an input nor an output", cited(name)));
            return Err(error.hint("declare it on one side").suggest(name, unused));
        }
        for name in unused.take(MOST_COMPARISONS / remaining.len().max(1)) {
            let meant = lookalike(name, remaining.iter().map(|&atom| formulas.name(atom)));
            if let Some(atom) = meant.and_then(|meant| formulas.find_atom(meant)) {
                let (name, meant) = (cited(name), cited(formulas.name(atom)));
                let message = format!("{name} is declared but does not occur, while {meant} occurs undeclared");
                notes.push(Diagnostic::warning(places[atom.index()], message).hint(format!("did you mean {meant}?")));
            }
        }
        let mut sides = Sides::default();
        for ((name, owner), atom) in declared() {
            sides.push(*owner, atom.unwrap_or_else(|| formulas.atom(name)));
        }
        if let Some(owner) = self.remainder {
            remaining.into_iter().for_each(|atom| sides.push(owner, atom));
        }
        limits::check_atoms(formulas.atom_count())?;
        Ok(sides)
    }
}

/// Refuses two atoms that would be one port of a circuit.
pub(crate) fn check_ports(formulas: &Formulas, places: &[Span]) -> Result<()> {
    for atom in formulas.atoms() {
        let name = formulas.name(atom);
        if let Some(other) = formulas.find_atom(&port_name(name)).filter(|&other| other != atom) {
            return Err(port_clash(formulas.name(other), name).at(places[atom.max(other).index()]));
        }
    }
    Ok(())
}

pub(crate) fn port_clash(one: &str, other: &str) -> Error {
    let message = format!("{} and {} would both be the port {}", cited(one), cited(other), cited(&port_name(one)));
    Error::new(ErrorKind::Invalid, message).hint("use one spelling for one signal, or rename one of the two")
}
