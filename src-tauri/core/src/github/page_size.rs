//! How many accounts to ask for at once: halved when GitHub struggles, and raised again later.

const LARGEST: usize = 100;

#[derive(Debug)]
pub(super) struct PageSize {
    size: usize,
    streak: u32,
    /// Successes needed before trying a larger page.
    caution: u32,
    just_raised: bool,
}

impl Default for PageSize {
    fn default() -> Self {
        Self { size: LARGEST, streak: 0, caution: 3, just_raised: false }
    }
}

impl PageSize {
    pub fn get(&self) -> usize {
        self.size
    }

    /// Returns false when the page cannot get smaller.
    pub fn halve(&mut self) -> bool {
        // A failure right after a raise is a real ceiling, so each probe of it waits longer.
        if std::mem::take(&mut self.just_raised) {
            self.caution = self.caution.saturating_mul(4);
        }
        self.streak = 0;
        let before = self.size;
        self.size = before.div_ceil(2);
        self.size < before
    }

    pub fn succeeded(&mut self) {
        self.streak = self.streak.saturating_add(1);
        self.just_raised = self.size < LARGEST && self.streak >= self.caution;
        if self.just_raised {
            self.size = (self.size * 2).min(LARGEST);
            self.streak = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasting_ceiling_is_probed_rarely_and_a_passing_one_is_forgotten() {
        let (mut page, mut failures) = (PageSize::default(), 0);
        for _ in 0..1000 {
            if page.get() > 60 { failures += u32::from(page.halve()) } else { page.succeeded() }
        }
        assert!(failures <= 6, "{failures}");

        let mut page = PageSize::default();
        page.halve();
        (0..3).for_each(|_| page.succeeded());
        assert_eq!(page.get(), 100);
    }
}
