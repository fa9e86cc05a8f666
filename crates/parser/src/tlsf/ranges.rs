//! Big operators, and the ranges that they run over.

use std::rc::Rc;

use super::expand::Expander;
use super::syntax::{Arithmetic, Comparison, Expr, Infix, Kind, Name, SetOperator};
use super::terms::Term;
use super::values::Value;
use crate::builder::Binary;
use crate::error::Result;

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Expander<'a>) -> Result<()>;

/// A variable and the values that it takes.
pub(super) struct Domain {
    variable: Name,
    pub count: usize,
    /// Without a set, the values are the numbers from `first` on.
    set: Option<Rc<[Value]>>,
    first: i64,
}

impl<'a> Expander<'a> {
    #[inline(never)]
    pub fn big(&mut self, operator: Infix, ranges: &[Expr], operand: Expr, expr: Expr) -> Result<Value> {
        let nested = std::mem::replace(&mut self.in_big_operator, true);
        if !nested {
            self.check_forecast(expr)?;
        }
        let value = self.fold(operator, ranges, operand, expr);
        self.in_big_operator = nested;
        value
    }

    fn fold(&mut self, operator: Infix, ranges: &[Expr], operand: Expr, expr: Expr) -> Result<Value> {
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
        let domain = self.domain(range)?;
        (0..domain.count).try_for_each(|index| {
            self.spend(1, range)?;
            self.under(&domain, index, |this| this.for_each(inner, visit))
        })
    }

    pub fn under<T>(&mut self, domain: &Domain, index: usize, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.scopes.mark();
        let value = domain.set.as_ref().map_or_else(|| Value::Number(domain.first + index as i64), |set| set[index]);
        self.scopes.bind(domain.variable, value);
        let result = work(self);
        self.scopes.unbind_to(mark);
        result
    }

    #[inline(never)]
    pub fn domain(&mut self, range: Expr) -> Result<Domain> {
        self.descend(range)?;
        if let Kind::Infix(Infix::In, variable, set) = self.file.kind(range)
            && let Kind::Name(variable) = self.file.kind(variable)
        {
            let set = self.set(set)?;
            return Ok(Domain { variable, count: set.len(), first: 0, set: Some(set) });
        }
        let (variable, first, last) = self.interval(range)?;
        let count = usize::try_from((last - first + 1).max(0)).unwrap_or(usize::MAX);
        self.budget.afford(count, self.file.span(range))?;
        Ok(Domain { variable, count, first: first as i64, set: None })
    }

    /// The variable of a range such as `0 <= i < n`, and its first and last value.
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
