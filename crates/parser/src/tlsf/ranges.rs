//! Big operators, and the ranges that they run over.

use super::expand::Expander;
use super::syntax::{Arithmetic, Comparison, Expr, Infix, Kind, Name, SetOperator};
use super::terms::Term;
use super::values::Value;
use crate::builder::Binary;
use crate::error::Result;

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Expander<'a>) -> Result<()>;

impl<'a> Expander<'a> {
    #[inline(never)]
    pub fn big(&mut self, operator: Infix, ranges: &[Expr], operand: Expr, expr: Expr) -> Result<Value> {
        match operator {
            Infix::Logic(join) => {
                let (mut so_far, mut count) = (Term::constant(join == Binary::And), 0);
                self.for_each(ranges, &mut |this| {
                    let next = this.formula(operand)?;
                    so_far = this.terms.extend(join, (so_far, count), next, this.file.span(expr))?;
                    count += 1;
                    Ok(())
                })?;
                Ok(Value::Formula(so_far))
            }
            Infix::Arithmetic(operator) => {
                let mut total = i64::from(operator == Arithmetic::Times);
                self.for_each(ranges, &mut |this| {
                    let next = this.number(operand)?;
                    total = this.calculate(operator, total, next, expr)?;
                    Ok(())
                })?;
                Ok(Value::Number(total))
            }
            _ => self.big_set(operator == Infix::Set(SetOperator::Union), ranges, operand, expr),
        }
    }

    fn big_set(&mut self, union: bool, ranges: &[Expr], operand: Expr, expr: Expr) -> Result<Value> {
        let mut elements: Option<Vec<Value>> = union.then(Vec::new);
        self.for_each(ranges, &mut |this| {
            let next = this.set(operand)?;
            this.spend(2 * next.len(), expr)?;
            match &mut elements {
                Some(elements) if union => elements.extend(&*next),
                Some(elements) => elements.retain(|element| next.binary_search(element).is_ok()),
                None => elements = Some(next.to_vec()),
            }
            Ok(())
        })?;
        let elements = elements.ok_or_else(|| self.error(expr, "an intersection of no sets has no value"))?;
        self.new_set(elements, expr)
    }

    /// Calls `visit` under each binding of the variables of the ranges; the first varies slowest.
    fn for_each(&mut self, ranges: &[Expr], visit: Visit<'_, 'a>) -> Result<()> {
        let Some((&range, inner)) = ranges.split_first() else { return visit(self) };
        self.descend(range)?;
        let mut under = |this: &mut Self, variable, value| {
            this.spend(1, range)?;
            let mark = this.scopes.mark();
            this.scopes.bind(variable, value);
            this.for_each(inner, visit)?;
            this.scopes.unbind_to(mark);
            Ok(())
        };
        if let Kind::Infix(Infix::In, variable, set) = self.file.kind(range)
            && let Kind::Name(variable) = self.file.kind(variable)
        {
            return self.set(set)?.iter().try_for_each(|&element| under(self, variable, element));
        }
        let (variable, first, last) = self.interval(range)?;
        let count = usize::try_from((last - first + 1).max(0)).unwrap_or(usize::MAX);
        self.budget.afford(count, self.file.span(range))?;
        (first..=last).try_for_each(|number| under(self, variable, Value::Number(number as i64)))
    }

    /// The variable of a range such as `0 <= i < n`, and its first and last value.
    #[inline(never)]
    fn interval(&mut self, range: Expr) -> Result<(Name, i128, i128)> {
        let file = self.file;
        let ascending = |expr| match file.kind(expr) {
            Kind::Infix(Infix::Compare(Comparison::Less), low, high) => Some((low, 1, high)),
            Kind::Infix(Infix::Compare(Comparison::AtMost), low, high) => Some((low, 0, high)),
            _ => None,
        };
        if let Some((left, upper_gap, high)) = ascending(range)
            && let Some((low, lower_gap, variable)) = ascending(left)
            && let Kind::Name(variable) = file.kind(variable)
        {
            return Ok((
                variable,
                i128::from(self.number(low)?) + lower_gap,
                i128::from(self.number(high)?) - upper_gap,
            ));
        }
        Err(self.error(range, "this is not a range").hint("write a range like `0 <= i < n` or `i IN set`"))
    }
}
