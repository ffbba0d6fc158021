//! Range test merging. Makes one unsigned comparison of two that keep a number between limits, as in `c >= 'a' && c <=
//! 'z'` and `0 <= row && row < rows`. Counted from the lower limit, whatever lies under it wraps round to above the
//! upper one.

use cranelift_entity::EntitySet;

use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Cond, Definitions, Edge, Exit, Function, IntOp, Op, Value};

/// A branch that goes on only if `value cond limit`.
struct LimitTest {
    value: Value,
    cond: Cond,
    limit: Value,
    inside: Edge,
    outside: Edge,
}

/// How many numbers there are from the lower limit on.
enum Width {
    Constant(i64),
    /// The lower limit is zero, and this may be negative.
    UpTo(Value),
}

pub fn run(function: &mut Function) -> bool {
    let (cfg, definitions) = (Cfg::new(function), Definitions::new(function));
    let (mut chosen, mut absorbed) = (Vec::new(), EntitySet::new());
    let tests = |id| [0, 1].map(|stays| test(function, &definitions, id, stays)).into_iter().flatten();
    for &id in &cfg.order {
        let found = tests(id).find_map(|first| {
            let (next, block) = (first.inside.to, &function.blocks[first.inside.to]);
            let only_tests = cfg.predecessors[next].len() == 1
                && block.params.is_empty()
                && block.insts.iter().all(|inst| matches!(inst.op, Op::Compare(_)));
            let is_partner =
                |second: &LimitTest| only_tests && second.value == first.value && second.outside == first.outside;
            let second = tests(next).find(is_partner)?;
            let orders = [[&first, &second], [&second, &first]];
            let range = orders.into_iter().find_map(|pair| limits(&definitions, pair))?;
            Some((next, range, second))
        });
        if let Some((next, range, second)) = found.filter(|_| !absorbed.contains(id)) {
            absorbed.insert(next);
            chosen.push((id, next, range, second));
        }
    }
    let changed = !chosen.is_empty();
    for (id, next, (least, width), second) in chosen {
        let moved = std::mem::take(&mut function.blocks[next]).insts;
        let span = moved.last().map(|inst| inst.span).unwrap_or_default();
        function.blocks[id].insts.extend(moved);
        let mut code = function.at(id, span);
        let least = code.word(least);
        let width = match width {
            Width::Constant(width) => code.word(width),
            Width::UpTo(end) => code.emit(Op::Int(IntOp::Max), &[end, least]),
        };
        let position = code.emit(Op::Int(IntOp::Sub), &[second.value, least]);
        let is_inside = code.emit(Op::Compare(Cond::Below), &[position, width]);
        code.end(Exit::Branch(is_inside, [second.inside, second.outside]));
    }
    changed
}

fn test(function: &Function, definitions: &Definitions, id: BlockId, stays: usize) -> Option<LimitTest> {
    let Exit::Branch(condition, edges) = &function.blocks[id].exit else { return None };
    let (cond, value, limit) = definitions.comparison(*condition)?;
    let cond = if stays == 0 { cond } else { cond.negated() };
    Some(LimitTest { value, cond, limit, inside: edges[stays].clone(), outside: edges[1 - stays].clone() })
}

fn limits(definitions: &Definitions, [lower, upper]: [&LimitTest; 2]) -> Option<(i64, Width)> {
    let least = match (lower.cond, definitions.word(lower.limit)?) {
        (Cond::GreaterEqual, limit) => limit,
        (Cond::Greater, limit) => limit.checked_add(1)?,
        _ => return None,
    };
    let end = match (upper.cond, definitions.word(upper.limit)) {
        (Cond::Less, Some(limit)) => limit,
        (Cond::LessEqual, Some(limit)) => limit.checked_add(1)?,
        (Cond::Less, None) if least == 0 => return Some((0, Width::UpTo(upper.limit))),
        _ => return None,
    };
    Some((least, Width::Constant(end.checked_sub(least)?.max(0))))
}
