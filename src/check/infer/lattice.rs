//! Joins and constraints: what a type variable must hold for every value that goes into it to fit.

use std::rc::Rc;

use super::Solver;
use crate::source::Span;
use crate::typed::{BOOL, FLOAT, INT, Kind, Type, TypeVar, TypeVarState};

/// No type may be deeper or larger, so that one that grows round a loop is an error and not a hang.
const DEEPEST_TYPE: usize = 300;
pub const LARGEST_TYPE: usize = 4000;

pub enum Conflict {
    /// The type variable's type, and the use that gave it, disagree with another type.
    Mismatch { held: Type, cause: Option<Span>, found: Type },
    /// One type would hold both, but earlier inputs may have stored values as the narrower.
    Stored { held: Type, found: Type },
    /// The type would contain itself.
    Endless,
}

type Inferred<T> = Result<T, Conflict>;
type Join = fn(&mut Solver, &Type, &Type, Span) -> Inferred<Type>;

fn mismatch(held: &Type, found: &Type) -> Conflict {
    Conflict::Mismatch { held: held.clone(), cause: None, found: found.clone() }
}

fn blamed_on(state: &TypeVarState) -> impl FnOnce(Conflict) -> Conflict + use<> {
    let at = state.cause;
    move |conflict| match conflict {
        Conflict::Mismatch { held, cause, found } => Conflict::Mismatch { held, cause: cause.or(Some(at)), found },
        other => other,
    }
}

fn union<T: Clone, K: Ord>(left: &Rc<[T]>, right: &[T], key: impl Fn(&T) -> K) -> Rc<[T]> {
    let mut all: Vec<T> = left.iter().chain(right).cloned().collect();
    all.sort_by_key(&key);
    all.dedup_by_key(|item| key(item));
    all.into()
}

/// Whether values stored as `old` are already right as `new`, which is wider.
fn keeps_form(old: &Type, new: &Type) -> bool {
    match (&old.kind, &new.kind) {
        (Kind::Tuple(olds), Kind::Tuple(news)) => olds.iter().zip(&news[..]).all(|(old, new)| keeps_form(old, new)),
        _ => old.is_unknown() || (old.kind == FLOAT) == (new.kind == FLOAT),
    }
}

/// Whether a type variable's values have to be converted if it widens so.
pub fn changes_form(variable: &TypeVar, old: &Type, new: &Type) -> bool {
    let repacks = old.is_unknown() && old.nullable && new.kind == BOOL && variable.root().state().packed;
    repacks || !keeps_form(old, new)
}

/// The occurs check.
fn contains(ty: &Type, variable: &TypeVar) -> bool {
    ty.type_vars().iter().any(|inner| inner == variable || contains(&inner.peek(), variable))
}

impl Solver {
    /// From now on, the kinds inside the type stay as they are.
    pub fn seal(&mut self, ty: &Type) {
        for variable in ty.type_vars().iter().map(TypeVar::root).filter(|variable| !variable.peek().is_unknown()) {
            variable.state().rigid = true;
            self.seal(&variable.peek());
        }
    }

    /// The narrowest type that holds both. Lists and dicts can't be converted, so theirs are unified.
    pub fn join(&mut self, held: &Type, found: &Type, at: Span) -> Inferred<Type> {
        let kind = match (&held.kind, &found.kind) {
            (Kind::Unknown, other) | (other, Kind::Unknown) => other.clone(),
            (left, right) if left == right => left.clone(),
            _ if held.is_integer() && found.is_integer() => INT,
            _ if held.is_number() && found.is_number() => FLOAT,
            (Kind::List(_), Kind::List(_)) | (Kind::Dict(..), Kind::Dict(..)) => {
                for (left, right) in held.type_vars().iter().zip(&found.type_vars()) {
                    self.unify(left, right, at)?;
                }
                held.kind.clone()
            }
            (Kind::Tuple(lefts), Kind::Tuple(rights)) if lefts.len() == rights.len() => {
                let parts = lefts.iter().zip(&rights[..]).map(|(left, right)| self.join(left, right, at));
                Kind::Tuple(parts.collect::<Inferred<_>>()?)
            }
            (Kind::Object(left), Kind::Object(right)) => {
                let common = left.lineage().find(|ancestor| right.extends(ancestor));
                Kind::Object(Rc::clone(common.ok_or_else(|| mismatch(held, found))?))
            }
            (Kind::Function(left), Kind::Function(right)) => Kind::Function(union(left, right, |own| own.tag)),
            (Kind::Generator(left), Kind::Generator(right)) => Kind::Generator(union(left, right, |&id| id)),
            _ => return Err(mismatch(held, found)),
        };
        Ok(Type::from(kind).or_null(held.nullable || found.nullable))
    }

    /// Whether some type holds both. Neither is changed.
    pub fn can_join(&mut self, left: &Type, right: &Type, at: Span) -> bool {
        let [left, right] = [left, right].map(|ty| self.copy_type(ty, false, at));
        self.join(&left, &right, at).is_ok()
    }

    /// Whether a root type variable may come to hold `wider`, which is its type joined with `found`.
    fn permits(&self, root: &TypeVar, wider: &Type, found: &Type) -> Inferred<()> {
        let old = root.peek();
        if old.kind == wider.kind {
            return Ok(());
        }
        if contains(wider, root) || !wider.is_within(DEEPEST_TYPE, &mut { LARGEST_TYPE }) {
            return Err(Conflict::Endless);
        }
        let TypeVarState { rigid, born, .. } = *root.state();
        if rigid && !old.is_unknown() {
            return Err(blamed_on(&root.state())(mismatch(&old, found)));
        }
        if born != self.input && changes_form(root, &old, wider) {
            return Err(Conflict::Stored { held: old, found: found.clone() });
        }
        Ok(())
    }

    /// Widens a type variable so that it can take a value, which may then need converting.
    pub fn constrain(&mut self, value: &Type, variable: &TypeVar, at: Span) -> Inferred<()> {
        self.widen(variable, value, Self::join, at)
    }

    /// Likewise, but leaves the type variables inside the two apart. An instance is shared by its callers, and unifying
    /// would let one caller's later uses reach the others.
    pub fn mirror(&mut self, value: &Type, variable: &TypeVar, at: Span) -> Inferred<()> {
        self.widen(variable, value, Self::mirrored, at)
    }

    fn widen(&mut self, variable: &TypeVar, value: &Type, join: Join, at: Span) -> Inferred<()> {
        let blame = blamed_on(&variable.root().state());
        let wider = join(self, &variable.peek(), value, at).map_err(blame)?;
        self.permits(&variable.root(), &wider, value)?;
        self.set(variable, wider, at);
        Ok(())
    }

    pub fn unify(&mut self, held: &TypeVar, found: &TypeVar, at: Span) -> Inferred<()> {
        let (held, found) = (held.root(), found.root());
        if held == found {
            return Ok(());
        }
        let (left, right) = (held.peek(), found.peek());
        if contains(&left, &found) || contains(&right, &held) {
            return Err(Conflict::Endless);
        }
        let blame = blamed_on(&held.state());
        let wider = self.join(&left, &right, at).map_err(blame)?;
        self.permits(&held, &wider, &right)?;
        self.permits(&found, &wider, &left).map_err(|conflict| match conflict {
            Conflict::Mismatch { .. } => blamed_on(&held.state())(mismatch(&left, &right)),
            other => other,
        })?;
        let cause = if left.kind == wider.kind { held.state().cause } else { found.state().cause };
        for variable in [&held, &found] {
            self.set(variable, wider.clone(), cause);
            self.remember(variable);
        }
        let (root, child) = if held.state().rank >= found.state().rank { (held, found) } else { (found, held) };
        let (mut kept, mut merged) = (root.state(), child.state());
        kept.rank = kept.rank.max(merged.rank + 1);
        kept.rigid |= merged.rigid;
        kept.packed |= merged.packed;
        kept.born = kept.born.min(merged.born);
        merged.readers.iter().for_each(|&reader| self.subscribe(&mut kept.readers, reader));
        merged.parent = Some(root.clone());
        Ok(())
    }

    /// The same type in type variables of its own.
    pub fn copy_type(&self, ty: &Type, rigid: bool, cause: Span) -> Type {
        let copy = |variable: &TypeVar| {
            let copy = self.fresh(self.copy_type(&variable.peek(), rigid, cause), rigid, cause);
            copy.state().packed = variable.root().state().packed;
            copy
        };
        let kind = match &ty.kind {
            Kind::List(element) => Kind::List(copy(element)),
            Kind::Dict(key, value) => Kind::Dict(copy(key), copy(value)),
            Kind::Tuple(parts) => Kind::Tuple(parts.iter().map(|part| self.copy_type(part, rigid, cause)).collect()),
            other => other.clone(),
        };
        Type::from(kind).or_null(ty.nullable)
    }

    /// As [`Self::join`], but widens the type variables in `to` by what those in `from` hold, level by level.
    fn mirrored(&mut self, to: &Type, from: &Type, at: Span) -> Inferred<Type> {
        let kind = match (&to.kind, &from.kind) {
            (Kind::Unknown, _) => self.copy_type(from, false, at).kind,
            (Kind::List(_), Kind::List(_)) | (Kind::Dict(..), Kind::Dict(..)) => {
                for (from, to) in from.type_vars().iter().zip(&to.type_vars()).filter(|(from, to)| from != to) {
                    self.mirror(&from.peek(), to, at)?;
                }
                to.kind.clone()
            }
            (Kind::Tuple(tos), Kind::Tuple(froms)) if tos.len() == froms.len() => {
                let parts = froms.iter().zip(&tos[..]).map(|(from, to)| self.mirrored(to, from, at));
                Kind::Tuple(parts.collect::<Inferred<_>>()?)
            }
            _ => return self.join(to, from, at),
        };
        Ok(Type::from(kind).or_null(to.nullable || from.nullable))
    }
}
