//! Which loops are on the stack, and that the others make no difference there.

use super::{FlowFacts, Keeping};
use crate::dialect::{Dialect, Options};
use crate::resolve::{Outline, Pairs};
use crate::source::Source;
use crate::syntax::{StatementId, StatementKind, Tree, parse};

struct Program {
    tree: Tree,
    outline: Outline,
    pairs: Pairs,
    flow: FlowFacts,
}

#[derive(Debug, PartialEq)]
enum Step {
    At(StatementId),
    /// A NEXT goes on with the loop that was opened in this step.
    Continues(usize),
    Fails,
}

impl Program {
    /// The lines have `|` between them, and are numbered from 1.
    fn new(lines: &str) -> Program {
        let text: String = lines.split('|').zip(1..).map(|(line, number)| format!("{number} {line}\n")).collect();
        let options = Options { dialect: Dialect::Gw, ..Options::default() };
        let source = Source::from_text("TEST.BAS", &text);
        let tree = parse(&source, &options);
        let (outline, pairs) = (Outline::new(&tree, &options), Pairs::by_counting(&tree));
        let flow = FlowFacts::analyse(&source, &tree, &options, &outline, &pairs);
        Program { tree, outline, pairs, flow }
    }

    fn keeping(&self) -> String {
        let heads = self.tree.statements.keys().filter(|&id| self.pairs.partner[id].is_some_and(|tail| tail > id));
        let sign = |head| match self.flow.loops.keeping(head) {
            Keeping::Unstacked => '-',
            Keeping::Flagged => 'F',
            Keeping::Listed => 'L',
            Keeping::Stacked => 'S',
        };
        heads.map(sign).collect()
    }

    /// Runs the program as the runtime would with its loops kept so, and with a coin for every condition.
    fn run(&self, keeping: impl Fn(StatementId) -> Keeping, mut random: Random) -> Vec<Step> {
        let kind = |id: StatementId| &self.tree.statements[id].kind;
        let is_for = |id| matches!(kind(id), StatementKind::For(_));
        let find = |open: &[(StatementId, usize)], head, takes_innermost| {
            let is_in_the_way = |other| takes_innermost && is_for(other);
            open.iter().rposition(|&(other, _)| other == head || is_in_the_way(other)).filter(|&at| open[at].0 == head)
        };
        let (mut id, mut steps, mut open, mut callers) = (StatementId::FIRST, Vec::new(), Vec::new(), Vec::new());
        let mut opened_in = cranelift_entity::SecondaryMap::new();
        while steps.len() < 300 {
            steps.push(Step::At(id));
            let coin = random.below(2) == 0;
            id = match (kind(id), self.pairs.partner[id]) {
                (StatementKind::For(_) | StatementKind::While(_), Some(tail)) => {
                    opened_in[id] = steps.len();
                    if keeping(id).is_on_stack() {
                        open.truncate(find(&open, id, !is_for(id)).unwrap_or(open.len()));
                        open.extend(coin.then_some((id, steps.len())));
                    }
                    if coin { id } else { tail }.following()
                }
                (tail @ (StatementKind::Next(_) | StatementKind::Wend), Some(head)) => {
                    if keeping(head) == Keeping::Flagged && opened_in[head] == 0 {
                        steps.push(Step::Fails);
                        break;
                    }
                    if keeping(head).is_on_stack() {
                        let Some(at) = find(&open, head, !matches!(tail, StatementKind::Next(Some(_)))) else {
                            steps.push(Step::Fails);
                            break;
                        };
                        if keeping(head) == Keeping::Stacked {
                            opened_in[head] = open[at].1;
                        }
                        open.truncate(at + usize::from(coin));
                    }
                    steps.extend(is_for(head).then_some(Step::Continues(opened_in[head])));
                    if coin { head } else { id }.following()
                }
                (&StatementKind::If { otherwise, .. }, _) if coin => self.outline.false_branch(id, otherwise),
                (StatementKind::Goto(line), _) => self.outline.line(line.number).unwrap(),
                (StatementKind::Gosub(line), _) => {
                    callers.push((id.following(), std::mem::take(&mut open)));
                    self.outline.line(line.number).unwrap()
                }
                (StatementKind::Return(None), _) if let Some((back, theirs)) = callers.pop() => {
                    open = theirs;
                    back
                }
                (StatementKind::Return(_) | StatementKind::EndOfText, _) => break,
                _ => id.following(),
            };
        }
        steps
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn program(&mut self) -> String {
        let (count, mut lines, mut tails) = (6 + self.below(14), Vec::new(), Vec::new());
        for place in 0..count {
            let line = 1 + self.below(count);
            lines.push(match self.below(16) {
                0..=3 => {
                    tails.push(if self.below(3) == 0 { "NEXT".to_owned() } else { format!("NEXT I{place}") });
                    format!("FOR I{place}=1 TO N")
                }
                4 => {
                    tails.push("WEND".to_owned());
                    "WHILE X".to_owned()
                }
                5..=10 => tails.pop().unwrap_or("X=1".to_owned()),
                11 | 12 => format!("IF X THEN {line}"),
                13 => format!("GOTO {line}"),
                14 => format!("IF X THEN GOSUB {line}"),
                _ => "IF X THEN RETURN".to_owned(),
            });
        }
        lines.extend(tails.into_iter().rev());
        lines.join("|")
    }
}

#[test]
fn a_loop_is_on_the_stack_only_where_that_can_show() {
    for (lines, expected) in [
        ("FOR I=1 TO N:IF X THEN 3|NEXT:END|GOTO 2", "-"),
        ("GOTO 3|GOTO 4|FOR I=1 TO N:FOR J=1 TO N:IF X THEN 2|NEXT:NEXT", "--"),
        ("FOR I=1 TO N:IF X THEN 3|NEXT:END|FOR J=1 TO N:NEXT:GOTO 2", "--"),
        ("FOR I=1 TO N:FOR J=1 TO N:IF X THEN 3|NEXT J|NEXT I", "--"),
        ("END:GOTO 3|FOR I=1 TO N|NEXT", "-"),
        ("IF X THEN 3|FOR I=1 TO N|NEXT", "F"),
        ("ON ERROR GOTO 2:FOR I=1 TO 1/N:NEXT:END|RESUME NEXT", "F"),
        ("GOSUB 2:GOTO 3|FOR I=1 TO N|NEXT:RETURN", "S"),
        // The way back may also be taken once the loop is over, or from another GOSUB level.
        ("FOR I=1 TO N:IF X THEN 3|NEXT|GOTO 2", "S"),
        ("FOR I=1 TO N:GOSUB 3|NEXT:END|GOTO 2", "S"),
        ("FOR I=1 TO N:GOSUB 3|NEXT:END|RETURN 2", "S"),
        ("FOR I=1 TO N:IF X THEN 3|NEXT:END|GOSUB 1:GOTO 2", "S"),
        // What the jump has left open is in the way of a bare NEXT.
        ("FOR I=1 TO N:IF X THEN 3|NEXT:END|FOR J=1 TO N:IF X THEN 2|NEXT:GOTO 2", "LL"),
        ("FOR I=1 TO N:FOR J=1 TO N:IF X THEN 3|NEXT J:END|NEXT I:GOTO 2", "SL"),
    ] {
        assert_eq!(Program::new(lines).keeping(), expected, "in {lines}");
    }
}

#[test]
fn a_trap_that_is_not_set_leaves_the_type_of_a_counter_certain() {
    for (lines, expected) in [
        ("DEFINT A:DEFINT I:ON KEY(1) GOSUB 2:END|FOR I=1 TO 2:NEXT:RETURN", "-"),
        ("ON KEY(1) GOSUB 2:DEFINT I:END|FOR I=1 TO 2:NEXT:RETURN", "S"),
        ("CLS:DEFINT I:ON ERROR GOTO 2:RUN|FOR I=1 TO 2:NEXT", "-"),
        ("ON ERROR GOTO 2:CLS:DEFINT I:RUN|FOR I=1 TO 2:NEXT", "S"),
    ] {
        assert_eq!(Program::new(lines).keeping(), expected, "in {lines}");
    }
}

#[test]
fn loops_that_are_too_many_to_search_are_all_stacked() {
    let nest = |depth| Program::new(&format!("{}{}", "FOR I=1 TO 2|".repeat(depth), "NEXT|".repeat(depth))).keeping();
    assert_eq!(nest(100), "-".repeat(100));
    assert_eq!(nest(2000), "S".repeat(2000));
}

#[test]
fn random_programs_run_as_if_every_loop_were_stacked() {
    let mut random = Random(1);
    for _ in 0..20_000 {
        let lines = random.program();
        let program = Program::new(&lines);
        for seed in 0..20 {
            let run = program.run(|head| program.flow.loops.keeping(head), Random(seed));
            assert!(run == program.run(|_| Keeping::Stacked, Random(seed)), "in {lines}, with {}", program.keeping());
        }
    }
}
