//! Structs and enums as parts of records.

use super::Writes;

/// A struct that [`record!`](crate::record) declares.
pub trait Record {
    /// A tuple of its members' types.
    type Members;
}

/// Writes a [`record!`](crate::record) from a tuple of its members, which may be borrowed.
pub struct Members<T>(pub T);

impl<R: Record, T: Writes<R::Members>> Writes<R> for Members<T> {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }
}

/// Declares a struct that is a [`Field`](crate::api::Field). Its members own their values, so text is a `String`.
///
/// ```
/// use millrace::api::*;
///
/// record! {
///     struct Range { least: Decimal, greatest: Decimal }
/// }
///
/// impl Merge for Range {
///     fn merge(&mut self, other: Self) -> Result<(), Overflow> {
///         self.least = self.least.min(other.least);
///         self.greatest = self.greatest.max(other.greatest);
///         Ok(())
///     }
/// }
///
/// type ByCity = Grouped<Text, Range>;
/// ```
#[macro_export]
#[doc(hidden)]
macro_rules! record {
    ($(#[$attribute:meta])* $visibility:vis struct $record:ident {
        $($(#[$member_attribute:meta])* $member_visibility:vis $member:ident: $type:ty),+ $(,)?
    }) => {
        $(#[$attribute])*
        $visibility struct $record { $($(#[$member_attribute])* $member_visibility $member: $type),+ }

        impl $crate::api::Field for $record {
            type Value<'a> = Self;
            const WIDTH: ::core::option::Option<usize> =
                $crate::api::expansion::sum_of_widths(&[$(<$type as $crate::api::Field>::WIDTH),+]);

            #[inline]
            fn read(fields: &mut $crate::api::expansion::Fields) -> ::core::option::Option<Self> {
                let _checked = const { <Self as $crate::api::Field>::WIDTH };
                ::core::option::Option::Some(Self { $($member: <$type as $crate::api::Field>::read(fields)?),+ })
            }
        }

        impl $crate::api::Writes<$record> for $record {
            #[inline]
            fn write(&self, out: &mut ::std::vec::Vec<u8>) {
                $(<$type as $crate::api::Writes<$type>>::write(&self.$member, out);)+
            }
        }

        impl $crate::api::expansion::Record for $record {
            type Members = ($($type,)+);
        }
    };
}

/// Declares an enum that is a [`Field`](crate::api::Field), with a digit for each variant.
///
/// Each variant names a field and holds that field's value, so the enum has a lifetime. In a type of
/// records, give it as `'static`.
///
/// ```
/// use millrace::api::*;
///
/// variants! {
///     enum Joined { Owner(Text) = 0, Amount(Decimal) = 1 }
/// }
///
/// /// Each shop's owner comes before its amounts.
/// type ByShop = ByVariant<Text, Joined<'static>>;
/// ```
#[macro_export]
#[doc(hidden)]
macro_rules! variants {
    ($(#[$attribute:meta])* $visibility:vis enum $name:ident {
        $($(#[$variant_attribute:meta])* $variant:ident($type:ty) = $digit:literal),+ $(,)?
    }) => {
        $(#[$attribute])*
        $visibility enum $name<'a> { $($(#[$variant_attribute])* $variant(<$type as $crate::api::Field>::Value<'a>)),+ }

        const _: () = {
            let digits: u32 = 0 $(| 1 << $digit)+;
            let count = [$($digit),+].len() as u32;
            assert!(digits < 1 << 10 && digits.count_ones() == count, "each variant needs a digit of its own");
        };

        impl $crate::api::Field for $name<'static> {
            type Value<'a> = $name<'a>;
            const WIDTH: ::core::option::Option<usize> = ::core::option::Option::None;

            #[inline(always)]
            fn read<'a>(fields: &mut $crate::api::expansion::Fields<'a>) -> ::core::option::Option<$name<'a>> {
                match <u64 as $crate::api::Field>::read(fields)? {
                    $($digit => <$type as $crate::api::Field>::read(fields).map($name::$variant),)+
                    _ => ::core::option::Option::None,
                }
            }
        }

        impl $crate::api::expansion::Variants for $name<'static> {}

        impl $crate::api::expansion::WritesVariant<$name<'static>> for $name<'_> {
            #[inline(always)]
            fn number(&self) -> u64 {
                match self { $(Self::$variant(_) => $digit),+ }
            }

            #[inline(always)]
            fn write_content(&self, out: &mut ::std::vec::Vec<u8>) {
                match self { $(Self::$variant(content) => $crate::api::Writes::<$type>::write(content, out)),+ }
            }
        }

        impl $crate::api::Writes<$name<'static>> for $name<'_> {
            #[inline(always)]
            fn write(&self, out: &mut ::std::vec::Vec<u8>) {
                use $crate::api::expansion::WritesVariant;
                $crate::api::Writes::<u64>::write(&WritesVariant::number(self), out);
                WritesVariant::write_content(self, out);
            }
        }
    };
}
