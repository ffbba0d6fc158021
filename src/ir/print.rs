//! The IR as text, for reading what a pass did.

use std::fmt::{self, Display, Formatter};

use super::{Block, Edge, Exit, Function, Inst, Op, Value};

fn listed(values: &[Value]) -> String {
    format!("({})", values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
}

impl Display for Edge {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", self.to, listed(&self.args))
    }
}

impl Display for Inst {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.result.iter().try_for_each(|result| write!(f, "{result} = "))?;
        match &self.op {
            Op::Double(bits) => write!(f, "Double({:?})", f64::from_bits(*bits)),
            Op::Describe(descriptor) => write!(f, "Describe({:?})", descriptor.shapes),
            Op::Call(callee, _) => write!(f, "Call({}.{}) {}", callee.instance, callee.part, listed(&self.args)),
            op if self.args.is_empty() => write!(f, "{op:?}"),
            op => write!(f, "{op:?} {}", listed(&self.args)),
        }?;
        self.guard.iter().try_for_each(|guard| write!(f, " below {guard}"))
    }
}

/// All but its name.
impl Display for Block {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let catch = self.catch.map(|handler| format!(" catch {handler}")).unwrap_or_default();
        writeln!(f, "{}{catch}{}:", listed(&self.params), if self.cold { " cold" } else { "" })?;
        self.insts.iter().try_for_each(|inst| writeln!(f, "    {inst}"))?;
        match &self.exit {
            Exit::Unreachable => writeln!(f, "    unreachable"),
            Exit::Jump(edge) => writeln!(f, "    jump {edge}"),
            Exit::Branch(value, [yes, no]) => writeln!(f, "    branch {value}, {yes}, {no}"),
            Exit::Try([body, handler]) => writeln!(f, "    try {body}, {handler}"),
            Exit::Return(value) => writeln!(f, "    return {value}"),
        }
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "function {}:", self.owner.name.as_deref().unwrap_or("(top level)"))?;
        self.blocks.iter().try_for_each(|(id, block)| write!(f, "  {id}{block}"))
    }
}
