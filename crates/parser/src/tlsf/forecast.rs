//! A lower bound on the size of an expansion, so that nested ranges past the limit are refused before they run.

use super::expand::Expander;
use super::syntax::{Expr, Kind};
use crate::error::Result;
use crate::limits::Budget;

/// At least this many nodes will be spent.
#[derive(Clone, Copy)]
struct Forecast {
    nodes: usize,
    /// No range is involved, so the bound holds whatever the variables are.
    fixed: bool,
}

impl Expander<'_> {
    /// Fails only if the expansion of `expr` would fail too. The work of forecasting is not held against it.
    #[inline(never)]
    pub fn check_forecast(&mut self, expr: Expr) -> Result<()> {
        let before = self.budget;
        let forecast = self.forecast(expr)?;
        self.budget = before;
        self.budget.afford(forecast.nodes, self.file.span(expr))
    }

    fn forecast(&mut self, expr: Expr) -> Result<Forecast> {
        let file = self.file;
        let operands = match file.kind(expr) {
            Kind::Number(_) | Kind::Name(_) => return Ok(Forecast { nodes: 0, fixed: true }),
            Kind::Big(_, ranges, operand) => {
                self.descend(expr)?;
                return self.forecast_ranges(file.list(ranges), operand);
            }
            Kind::Bit(_, only) | Kind::Measure(_, only) | Kind::Unary(_, only) => &[only],
            Kind::Infix(_, left, right) => &[left, right][..],
            Kind::Chain(_, list) | Kind::Call(_, list) | Kind::Set(list) => file.list(list),
            _ => &[],
        };
        self.descend(expr)?;
        let mut total = Forecast { nodes: operands.len().saturating_sub(1).max(1), fixed: true };
        self.spend(total.nodes - 1, expr)?;
        for &operand in operands {
            let next = self.forecast(operand)?;
            total = Forecast { nodes: total.nodes.saturating_add(next.nodes), fixed: total.fixed && next.fixed };
        }
        Ok(total)
    }

    /// Runs through the outer ranges, and multiplies by the innermost.
    fn forecast_ranges(&mut self, ranges: &[Expr], operand: Expr) -> Result<Forecast> {
        let Some((&range, inner)) = ranges.split_first() else { return self.forecast(operand) };
        let (domain, mut nodes) = (self.domain(range)?, 0_usize);
        for index in 0..domain.count {
            let each = self.under(&domain, index, |this| this.forecast_ranges(inner, operand))?;
            let repeats = if each.fixed { domain.count - index } else { 1 };
            nodes = nodes.saturating_add(each.nodes.saturating_add(1).saturating_mul(repeats));
            Budget::default().afford(nodes, self.file.span(range))?;
            if each.fixed {
                break;
            }
        }
        Ok(Forecast { nodes, fixed: false })
    }
}
