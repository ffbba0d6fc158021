//! An assignment that makes a new field, or a new variable of a class, where an old one was meant.

use std::rc::Rc;

use super::Reviewer;
use crate::ast::Name;
use crate::check::problem::*;
use crate::source::Span;
use crate::typed::{Class, Variable};

/// Comparing every pair of more would be slow.
const MOST_FIELDS: usize = 200;

impl Reviewer<'_> {
    /// `name` is assigned, and is `member` of `class`. The warning only stands if nothing turns out to read it.
    pub fn new_member(&mut self, class: &Rc<Class>, member: &Rc<Variable>, name: &Name) {
        let view = self.names.view;
        if member.name.span != name.span || member.read.get() || view.is_at_prompt || view.origin.built_in {
            return;
        }
        let fields = class.all_fields();
        if fields.len() > MOST_FIELDS {
            return;
        }
        let is_in_init = |at| class.method("init").is_some_and(|init| init.ast.span.contains(at));
        let is_earlier = |at: Span| at.file != name.span.file || at.start < name.span.start;
        // An `init` is where its class's fields get their names, so there only an inherited one can be misspelt.
        let may_be_meant = |at| match is_in_init(name.span) {
            true => is_earlier(at) && !class.span.contains(at),
            false => is_earlier(at) || is_in_init(at),
        };
        let statics = class.lineage().flat_map(|class| class.statics.borrow().clone());
        let members = fields.iter().map(|field| field.variable()).chain(statics);
        let others: Vec<Name> = members.map(|other| other.name.clone()).collect();
        // One that hides a variable of its class is named after that.
        if others.iter().any(|other| other.key == name.key && other.span != name.span) {
            return;
        }
        if let Some(near) = self.names.slip_for(name, others.iter().filter(|other| may_be_meant(other.span))) {
            let typo = Suspicion::LikelyTypo { name: name.text.clone(), near, is_field: true };
            self.problems.if_unread.push((Rc::clone(member), typo.at(name.span)));
        }
    }
}
