//! Rearranges sums and products as BASCOM did, which changes the last bits of floats and where integers overflow.
//!
//! A sum or a product is gathered into a [`Chain`], which takes in the items of each right operand one at a time, last
//! first. Computed items move in front of plain variables, constants are folded into one, and divisors are multiplied
//! together. The pass looks through `+ - * /`, signs and conversions. The operands of all else were regrouped by
//! themselves.

use std::cmp::Ordering;

use baslib::{Fault, Number};

use crate::check::build;
use crate::fold::{self, Folder};
use crate::kernel::{Binary, Expression, ExpressionKind, Type, Unary};

/// Multiplying by 2 to one of these powers only adds to the exponent.
const SHIFTS: std::ops::RangeInclusive<u8> = 0..=14;

/// Fails if the constants that come together overflow.
pub fn regroup(expression: Expression, folder: Folder) -> Result<Expression, Fault> {
    let regrouper = Regrouper { folder, ty: expression.ty };
    Ok(regrouper.settle(regrouper.gather(expression)?))
}

enum Node {
    Constant(Number),
    /// A variable, or something that the pass does not look into.
    Leaf(Expression),
    Negate(Box<Node>),
    Chain(Chain),
}

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Sum,
    Product,
}

struct Chain {
    family: Family,
    items: Vec<Item>,
    constant: Option<Number>,
}

struct Item {
    /// It is subtracted, or is a divisor.
    inverted: bool,
    node: Node,
}

impl Node {
    fn is_computed(&self) -> bool {
        match self {
            Node::Constant(_) => false,
            Node::Leaf(Expression { kind: ExpressionKind::Read(place), .. }) => !place.subscripts.is_empty(),
            _ => true,
        }
    }

    fn into_chain(self, family: Family) -> Chain {
        match self {
            Node::Chain(chain) if chain.family == family => chain,
            Node::Constant(constant) => Chain { family, items: Vec::new(), constant: Some(constant) },
            node => Chain { family, items: vec![plain(node)], constant: None },
        }
    }
}

impl Chain {
    /// A chain of one item is that item.
    fn into_node(mut self) -> Node {
        match (self.items.as_slice(), self.constant) {
            ([Item { inverted: false, .. }], None) => self.items.remove(0).node,
            _ => Node::Chain(self),
        }
    }

    /// The items in the order in which a right operand gives them up.
    fn backwards(self) -> impl Iterator<Item = Item> {
        let (divisors, mut items): (Vec<_>, Vec<_>) =
            self.items.into_iter().partition(|item| item.inverted && self.family == Family::Product);
        items.extend(self.constant.map(|constant| plain(Node::Constant(constant))));
        items.into_iter().chain(divisors).rev()
    }
}

fn plain(node: Node) -> Item {
    Item { inverted: false, node }
}

fn computed_first(items: &mut [Item]) {
    items.sort_by_key(|item| !item.node.is_computed());
}

/// Works on operations of one type; a conversion starts another.
#[derive(Clone, Copy)]
struct Regrouper {
    folder: Folder,
    ty: Type,
}

impl Regrouper {
    fn gather(self, expression: Expression) -> Result<Node, Fault> {
        if let Some(constant) = build::constant(&expression) {
            return Ok(Node::Constant(constant));
        }
        Ok(match expression.kind {
            ExpressionKind::Binary(
                operation @ (Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide),
                left,
                right,
            ) if (self.ty, operation) != (Type::Integer, Binary::Divide) => {
                self.combine(operation, self.gather(*left)?, self.gather(*right)?)?
            }
            ExpressionKind::Unary(Unary::Negate, operand) => match self.gather(*operand)? {
                Node::Negate(twice) => *twice,
                node => Node::Negate(Box::new(node)),
            },
            ExpressionKind::Unary(Unary::ToFloat, operand) => {
                Node::Leaf(build::unary(Unary::ToFloat, self.ty, regroup(*operand, self.folder)?))
            }
            kind => Node::Leaf(Expression { ty: self.ty, kind }),
        })
    }

    fn combine(self, operation: Binary, left: Node, right: Node) -> Result<Node, Fault> {
        if let (Node::Constant(left), Node::Constant(right)) = (&left, &right) {
            return self.fold(operation, *left, *right).map(Node::Constant);
        }
        let mut chain = match operation {
            Binary::Add | Binary::Subtract => self.without_unit(left).into_chain(Family::Sum),
            _ => left.into_chain(Family::Product),
        };
        for Item { inverted, node } in right.into_chain(chain.family).backwards() {
            let item = Item { inverted: inverted != matches!(operation, Binary::Subtract | Binary::Divide), node };
            match chain.family {
                Family::Sum => self.add_term(&mut chain, item)?,
                Family::Product => self.add_factor(&mut chain, item)?,
            }
        }
        Ok(chain.into_node())
    }

    fn fold(self, operation: Binary, left: Number, right: Number) -> Result<Number, Fault> {
        self.folder.binary(operation, left, right).expect("sums, products and the quotients of floats are folded")
    }

    fn whole(self, value: i32) -> Number {
        self.folder.whole(value, self.ty)
    }

    /// `X*1` is `X`.
    fn without_unit(self, node: Node) -> Node {
        match node {
            Node::Chain(chain) if chain.family == Family::Product && chain.constant == Some(self.whole(1)) => {
                match chain.items.as_slice() {
                    [Item { inverted: false, .. }] => Chain { constant: None, ..chain }.into_node(),
                    _ => Node::Chain(chain),
                }
            }
            node => node,
        }
    }

    /// No sum begins with a subtraction: the constant stays in front instead.
    fn add_term(self, sum: &mut Chain, Item { inverted, node }: Item) -> Result<(), Fault> {
        sum.constant = sum.constant.filter(|&constant| fold::sign(constant).is_ne());
        if let Node::Constant(term) = node {
            let operation = if inverted { Binary::Subtract } else { Binary::Add };
            let total = self.fold(operation, sum.constant.unwrap_or(self.whole(0)), term)?;
            sum.constant = Some(total).filter(|&total| fold::sign(total).is_ne());
            return Ok(());
        }
        let is_computed = node.is_computed();
        let item = Item { inverted, node: self.without_unit(node) };
        let items = &mut sum.items;
        if inverted && items.is_empty() {
            items.extend([plain(Node::Constant(sum.constant.take().unwrap_or(self.whole(0)))), item]);
        } else if !is_computed || items.is_empty() {
            items.push(item);
        } else if inverted || items.iter().any(|item| item.node.is_computed()) {
            let place = (1..items.len()).find(|&index| !items[index].node.is_computed()).unwrap_or(items.len());
            items.insert(place, item);
        } else if matches!(items[0].node, Node::Constant(_)) {
            let constant = std::mem::replace(&mut items[0], item);
            return self.add_term(sum, constant);
        } else {
            items.insert(0, item);
        }
        Ok(())
    }

    /// A constant divisor becomes a factor: its reciprocal.
    fn add_factor(self, product: &mut Chain, item: Item) -> Result<(), Fault> {
        if let Node::Constant(mut factor) = item.node {
            if item.inverted {
                factor = self.fold(Binary::Divide, self.whole(1), factor)?;
            }
            product.constant =
                Some(product.constant.map_or(Ok(factor), |old| self.fold(Binary::Multiply, old, factor))?);
        } else {
            product.items.push(item);
            computed_first(&mut product.items);
        }
        self.distribute(product)
    }

    /// `(X+5)/Y*3` becomes `(X*3+15)/Y`.
    fn distribute(self, product: &mut Chain) -> Result<(), Fault> {
        let mut factors = product.items.iter().enumerate().filter(|(_, item)| !item.inverted);
        let (Some(factor), Some((place, only)), None) = (product.constant, factors.next(), factors.next()) else {
            return Ok(());
        };
        let Node::Chain(Chain { family: Family::Sum, constant: Some(term), .. }) = only.node else {
            return Ok(());
        };
        let rest = Chain { constant: None, ..product.items.remove(place).node.into_chain(Family::Sum) }.into_node();
        let rest = self.combine(Binary::Multiply, rest, Node::Constant(factor))?;
        let term = Node::Constant(self.fold(Binary::Multiply, term, factor)?);
        let total = self.combine(Binary::Add, rest, term)?.into_chain(Family::Product);
        product.items.splice(0..0, total.items);
        product.constant = total.constant;
        Ok(())
    }

    /// The same value without chains.
    fn settle(self, node: Node) -> Expression {
        let chain = match node {
            Node::Constant(constant) => return build::number(constant),
            Node::Leaf(expression) => return expression,
            Node::Negate(operand) => return build::unary(Unary::Negate, self.ty, self.settle(*operand)),
            Node::Chain(chain) => chain,
        };
        let (operations, items) = match chain.family {
            Family::Sum => {
                let mut items = chain.items;
                items.extend(chain.constant.map(|constant| plain(Node::Constant(constant))));
                ([Binary::Add, Binary::Subtract], items)
            }
            Family::Product => ([Binary::Multiply, Binary::Divide], self.ordered(chain)),
        };
        let steps = items.into_iter().map(|item| (operations[usize::from(item.inverted)], self.settle(item.node)));
        let total = steps.reduce(|(first, left), (operation, right)| (first, self.apply(operation, left, right)));
        total.expect("a chain has an item").1
    }

    /// The items of a product, among which one division is left.
    fn ordered(self, product: Chain) -> Vec<Item> {
        let (divisors, mut items): (Vec<_>, Vec<_>) = product.items.into_iter().partition(|item| item.inverted);
        let divisor = (!divisors.is_empty()).then(|| {
            let items = divisors.into_iter().map(|item| plain(item.node)).collect();
            Item { inverted: true, node: Chain { family: Family::Product, items, constant: None }.into_node() }
        });
        let constant = product.constant.unwrap_or(self.whole(1));
        let last = (items.is_empty() || constant != self.whole(1)).then(|| plain(Node::Constant(constant)));
        if items.is_empty() || last.is_some() && self.shift(constant).is_some() {
            items.extend(last.into_iter().chain(divisor));
            return items;
        }
        items.extend(divisor);
        computed_first(&mut items);
        if items[0].inverted {
            items.swap(0, 1);
        }
        items.extend(last);
        items
    }

    fn shift(self, factor: Number) -> Option<u8> {
        let sign = if fold::sign(factor) == Ordering::Less { -1 } else { 1 };
        SHIFTS.into_iter().find(|&power| factor == self.whole(sign << power))
    }

    fn apply(self, operation: Binary, mut left: Expression, right: Expression) -> Expression {
        let factor = build::constant(&right).filter(|_| operation == Binary::Multiply && self.ty != Type::Integer);
        let Some((factor, power)) = factor.zip(factor.and_then(|factor| self.shift(factor))) else {
            return build::binary(operation, left, right);
        };
        if fold::sign(factor) == Ordering::Less {
            left = build::unary(Unary::Negate, self.ty, left);
        }
        if power == 0 { left } else { build::unary(Unary::Scale(power), self.ty, left) }
    }
}
