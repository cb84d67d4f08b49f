//! The records that a step takes: what they are grouped on, and in what order a group's come.

use super::{Field, Writes};
use std::marker::PhantomData;

/// Records of a key `K` and a value `V`. A group has the values of one key, in no order.
///
/// `out.emit(key, value)` sends one, and `group.take()` gives a value.
pub struct Grouped<K, V>(PhantomData<(K, V)>);

/// As [`Grouped`], and a group's records come in the order of `O`.
///
/// `out.emit(key, (order, value))` sends one, and `group.take()` gives `(order, value)`. With `()` as
/// the key there is one group, and so one reducer.
pub struct Ordered<K, O, V>(PhantomData<(K, O, V)>);

/// As [`Grouped`], and a group's values come in the order of their [`variants!`](crate::variants).
///
/// It suits a join, whose small side has to come first. The variant counts as a field of the step's key.
pub struct ByVariant<K, V>(PhantomData<(K, V)>);

/// The records `R`, with each group divided into [`Lanes`](crate::api::Lanes) that can go to different reducers.
///
/// The job needs the option [`LANES`](crate::api::options::LANES), which the cluster runners set, and the
/// step takes them with [`each_lane`](crate::api::ReduceTask::each_lane).
pub struct Laned<R>(PhantomData<R>);

#[diagnostic::on_unimplemented(note = "a step takes Grouped, Ordered, ByVariant or Laned records")]
pub trait Records: 'static {
    type Key: Field;
    /// All that follows the key.
    type Taken: Field;
    /// All that follows the key and the order.
    type Value: Field;

    const ORDER_WIDTH: usize;
}

#[diagnostic::on_unimplemented(
    note = "Laned records need emit_to and each_lane; the answer needs print"
)]
pub trait Unlaned: Records {}

#[diagnostic::on_unimplemented(note = "only Grouped and Ordered records can be combined")]
pub trait Combinable: Records {}

/// What is emitted with a key: its part that is sorted on, and its value.
#[diagnostic::on_unimplemented(message = "`{Self}` is not what follows the key in `{R}`")]
pub trait Entry<R> {
    fn write_order(&self, out: &mut Vec<u8>);
    fn write_value(&self, out: &mut Vec<u8>);
}

impl<K: Field, V: Field> Records for Grouped<K, V> {
    type Key = K;
    type Taken = V;
    type Value = V;

    const ORDER_WIDTH: usize = 0;
}

impl<K: Field, V: Field> Unlaned for Grouped<K, V> {}
impl<K: Field, V: Field> Combinable for Grouped<K, V> {}

impl<K, V, T: Writes<V>> Entry<Grouped<K, V>> for T {
    #[inline(always)]
    fn write_order(&self, _: &mut Vec<u8>) {}

    #[inline(always)]
    fn write_value(&self, out: &mut Vec<u8>) {
        self.write(out);
    }
}

impl<K: Field, O: Field, V: Field> Records for Ordered<K, O, V> {
    type Key = K;
    type Taken = (O, V);
    type Value = V;

    const ORDER_WIDTH: usize = O::WIDTH.expect("an order has a fixed number of fields");
}

impl<K: Field, O: Field, V: Field> Unlaned for Ordered<K, O, V> {}
impl<K: Field, O: Field, V: Field> Combinable for Ordered<K, O, V> {}

impl<K, O, V, A: Writes<O>, B: Writes<V>> Entry<Ordered<K, O, V>> for (A, B) {
    #[inline(always)]
    fn write_order(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }

    #[inline(always)]
    fn write_value(&self, out: &mut Vec<u8>) {
        self.1.write(out);
    }
}

/// An enum that [`variants!`](crate::variants) declares.
pub trait Variants: Field {}

#[doc(hidden)]
pub trait WritesVariant<V> {
    fn number(&self) -> u64;
    fn write_content(&self, out: &mut Vec<u8>);
}

impl<K: Field, V: Variants> Records for ByVariant<K, V> {
    type Key = K;
    type Taken = V;
    type Value = ();

    const ORDER_WIDTH: usize = 1;
}

impl<K: Field, V: Variants> Unlaned for ByVariant<K, V> {}

impl<K, V, T: WritesVariant<V>> Entry<ByVariant<K, V>> for T {
    #[inline(always)]
    fn write_order(&self, out: &mut Vec<u8>) {
        Writes::<u64>::write(&self.number(), out);
    }

    #[inline(always)]
    fn write_value(&self, out: &mut Vec<u8>) {
        self.write_content(out);
    }
}

impl<R: Unlaned> Records for Laned<R> {
    type Key = R::Key;
    type Taken = R::Taken;
    type Value = R::Value;

    const ORDER_WIDTH: usize = R::ORDER_WIDTH;
}
