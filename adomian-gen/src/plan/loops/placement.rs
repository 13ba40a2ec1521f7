//! Gives every node an address, and sorts the operations into groups that are alike.

use std::collections::{BTreeMap, HashMap};

use super::generic_order::Work;
use super::{Address, Area, Loops, Shape, Step};
use crate::graph::{Graph, Id, Node, Value};

/// The depth of the convolutions that an operation waits for, and its level after them.
type Stage = (usize, usize);

struct Placer<'a> {
    graph: &'a Graph,
    homes: HashMap<Id, Address>,
    sums: HashMap<Id, (usize, usize)>,
    constants: Vec<Id>,
    cells: usize,
    scratch: usize,
}

pub(super) fn place(graph: Graph, mut work: Work, padding: usize) -> Loops {
    let mut placer = Placer {
        graph: &graph,
        homes: HashMap::new(),
        sums: work.sums,
        constants: Vec::new(),
        cells: work.cells,
        scratch: 0,
    };
    // Later orders see only `series` and `cells`, so order 0 leaves there what they need.
    let invariants = placer.invariants(&work.later);
    let is_stored: std::collections::HashSet<Id> = work
        .start
        .iter()
        .filter(|(value, (area, _))| *area == Area::Start && !value.negated)
        .map(|(value, _)| value.id)
        .collect();
    for id in invariants.into_iter().filter(|id| !is_stored.contains(id)) {
        work.start.push((Value::of(id), (Area::Cells, placer.cells)));
        placer.cells += 1;
    }
    work.start.sort_by_key(|(_, (area, _))| *area == Area::Slope);
    let start = placer.program(&work.start, Area::Cells, Vec::new());
    let noise = placer.program(&work.noise, Area::Scratch, Vec::new());
    placer.homes.retain(|_, (area, _)| *area == Area::Constants);
    let kept = work.start.iter().rev().filter(|(value, (area, _))| {
        *area != Area::Slope && !value.negated && graph.approximation(*value).is_none()
    });
    placer.homes.extend(kept.map(|&(value, address)| (value.id, address)));
    let later = placer.program(&work.later, Area::Scratch, work.convolutions);
    let Placer { constants, cells, scratch, .. } = placer;
    Loops { start, later, noise, columns: work.columns, cells, scratch, padding, constants, graph }
}

impl Placer<'_> {
    /// The values that later orders need, and that are the same at all of them.
    fn invariants(&self, stores: &[(Value, Address)]) -> Vec<Id> {
        let mut varies = vec![false; self.graph.len()];
        for id in 0..self.graph.len() {
            varies[id] = match self.graph.node(id) {
                Node::Input(input) => matches!(
                    Area::ALL[input.argument],
                    Area::Cells | Area::Previous | Area::Now | Area::Factors
                ),
                node => node.operands().into_iter().any(|operand| varies[operand]),
            };
        }
        let roots: Vec<Value> = stores.iter().map(|&(value, _)| value).collect();
        let reached = self.graph.reachable(&roots, |id| !varies[id]).into_iter();
        reached
            .filter(|&id| !varies[id] && self.graph.approximation(Value::of(id)).is_none())
            .collect()
    }

    /// The address of a node that no operation of this program computes.
    fn given(&mut self, id: Id) -> Option<Address> {
        match (self.homes.get(&id), self.sums.get(&id), self.graph.node(id)) {
            (Some(&home), ..) => Some(home),
            (_, Some(&(cell, _)), _) => Some((Area::Cells, cell)),
            (.., Node::Input(input)) => Some((Area::ALL[input.argument], input.order)),
            _ => {
                self.graph.approximation(Value::of(id))?;
                self.constants.push(id);
                Some(*self.homes.entry(id).or_insert((Area::Constants, self.constants.len() - 1)))
            }
        }
    }

    /// A node goes straight to the first place that wants it, and else to the `spare` area.
    fn program(
        &mut self,
        stores: &[(Value, Address)],
        spare: Area,
        convolutions: Vec<(usize, Step)>,
    ) -> Vec<Step> {
        let (graph, roots) =
            (self.graph, stores.iter().map(|&(value, _)| value).collect::<Vec<_>>());
        let wanted: HashMap<Id, Address> = stores
            .iter()
            .rev()
            .filter(|(value, _)| !value.negated)
            .map(|&(value, address)| (value.id, address))
            .collect();
        let (mut stages, mut groups) = (HashMap::<Id, Stage>::new(), BTreeMap::<_, Vec<_>>::new());
        for id in graph.reachable(&roots, |id| {
            self.homes.contains_key(&id) || graph.approximation(Value::of(id)).is_some()
        }) {
            if let Some(address) = self.given(id) {
                self.homes.insert(id, address);
                stages.insert(id, (self.sums.get(&id).map_or(0, |&(_, depth)| depth), 0));
                continue;
            }
            let operands = graph.node(id).operands();
            let (depth, level) =
                operands.iter().map(|operand| stages[operand]).max().unwrap_or_default();
            stages.insert(id, (depth, level + 1));
            groups.entry(((depth, level + 1), shape(graph.node(id)))).or_default().push((
                wanted.get(&id).copied(),
                Some(id),
                operands,
            ));
        }
        let computed: std::collections::HashSet<Id> =
            groups.values().flatten().filter_map(|item| item.1).collect();
        for &(value, address) in stores.iter().filter(|&&(value, address)| {
            !computed.contains(&value.id) || wanted.get(&value.id) != Some(&address)
        }) {
            let stage = (stages[&value.id].0, usize::MAX);
            groups.entry((stage, Shape::Sum(vec![(value.negated, false)]))).or_default().push((
                Some(address),
                None,
                vec![value.id],
            ));
        }
        let (mut steps, mut convolutions, mut used) =
            (Vec::new(), convolutions.into_iter().peekable(), 0);
        for (((depth, _), shape), members) in groups {
            steps.extend(
                std::iter::from_fn(|| convolutions.next_if(|(own, _)| *own <= depth))
                    .map(|(_, step)| step),
            );
            let mut items = Vec::new();
            for (target, id, operands) in members {
                let counter = if spare == Area::Cells { &mut self.cells } else { &mut used };
                let target =
                    target.unwrap_or_else(|| (spare, std::mem::replace(counter, *counter + 1)));
                self.homes.extend(id.map(|id| (id, target)));
                items.push(
                    [target]
                        .into_iter()
                        .chain(operands.iter().map(|operand| self.homes[operand]))
                        .collect::<Vec<_>>(),
                );
            }
            items.sort_by_cached_key(|item| {
                (item.iter().map(|&(area, _)| area).collect::<Vec<_>>(), item[0])
            });
            steps.push(Step::Map { shape, items });
        }
        self.scratch = self.scratch.max(used);
        steps
    }
}

fn shape(node: &Node) -> Shape {
    match node {
        Node::Sum(terms) => {
            Shape::Sum(terms.iter().map(|term| (term.negated, term.right.is_some())).collect())
        }
        Node::Quotient(..) => Shape::Quotient,
        Node::Call(function, values) => {
            Shape::Call(*function, values.iter().map(|value| value.negated).collect())
        }
        Node::IfZero(values) => Shape::IfZero(values.map(|value| value.negated)),
        Node::Input(_) | Node::Constant(_) | Node::Pi => unreachable!("leaves are given"),
    }
}
