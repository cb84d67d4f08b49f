//! The array behind the tables that are keyed by integer ids.

/// Ids from 0 to below this have room in the array.
const LIMIT: usize = 1 << 20;

/// A value for each small id, found with one load. It grows on demand, to a million values at most.
#[derive(Debug, Clone, Default)]
pub struct IdArray<T>(Vec<T>);

impl<T: Default + Clone> IdArray<T> {
    /// `None` if the array does not reach `id`.
    #[inline(always)]
    pub fn get(&self, id: i64) -> Option<&T> {
        self.0.get(id as usize)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, id: i64) -> Option<&mut T> {
        self.0.get_mut(id as usize)
    }

    /// Grows to reach `id`. `None` if that is negative or too large.
    #[inline(always)]
    pub fn reach(&mut self, id: i64) -> Option<&mut T> {
        let index = usize::try_from(id).ok().filter(|&index| index < LIMIT)?;
        let length = self.0.len().max((index + 1).next_power_of_two());
        self.0.resize(length, T::default());
        Some(&mut self.0[index])
    }

    /// Every id that it reaches, with its value.
    pub fn iter(&self) -> impl Iterator<Item = (i64, &T)> {
        (0..).zip(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_grows_for_small_ids_only_and_keeps_its_values() {
        let mut array = IdArray::<u8>::default();
        assert_eq!(array.get(0), None);
        *array.reach(2).unwrap() = 7;
        *array.reach(LIMIT as i64 - 1).unwrap() = 8;
        assert_eq!(array.reach(2), Some(&mut 7));
        for id in [-1, LIMIT as i64, i64::MIN, i64::MAX] {
            assert_eq!(array.reach(id), None);
            assert_eq!(array.get(id), None);
        }
        let used = Vec::from_iter(array.iter().filter(|(_, value)| **value > 0));
        assert_eq!(used, [(2, &7), (LIMIT as i64 - 1, &8)]);
    }
}
