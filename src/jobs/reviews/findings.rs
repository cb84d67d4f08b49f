//! The records of job 3's last step. All counts of groups sort before any group, so that the step can
//! stop before it prints.

use super::like_graph::Names;
use crate::api::*;

pub type Findings = Ordered<(), SortedOn, Count>;

/// The kind, and a group's users and products. A count has its product for both.
type SortedOn = (bool, Text, Text);
/// One number for a count, and none for a group.
type Count = Many<u64>;

const COUNT: bool = false;
const GROUP: bool = true;

pub enum Finding<'a> {
    /// How many groups one search found.
    Count(u64),
    /// Both are lists, ready to print.
    Group { users: &'a BStr, products: &'a BStr },
}

pub fn emit_group(users: Names, products: Names, out: &mut Out<Findings>) -> Result<()> {
    let order = (GROUP, List(users), List(products));
    out.emit((), (order, Each(std::iter::empty::<u64>())))
}

pub fn emit_count(product: &BStr, groups: u64, out: &mut Out<Findings>) -> Result<()> {
    let order = (COUNT, product, product);
    out.emit((), (order, Each(std::iter::once(groups))))
}

#[inline]
pub fn take<'a>(records: &'a mut Group<(SortedOn, Count)>) -> Result<Option<Finding<'a>>> {
    let Some((order, mut count)) = records.take()? else {
        return Ok(None);
    };
    Ok(Some(match order {
        (GROUP, users, products) => Finding::Group { users, products },
        (COUNT, ..) => Finding::Count(count.take_next()?.unwrap_or(0)),
    }))
}
