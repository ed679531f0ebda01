//! Reads numbers from the front of a binary file. Each call gives `None` past its end.

pub struct Binary<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
}

impl<'a> Binary<'a> {
    pub fn little_endian(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, is_big_endian: false }
    }

    pub fn big_endian(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, is_big_endian: true }
    }

    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    /// An unsigned number of up to eight bytes.
    pub fn unsigned(&mut self, width: usize) -> Option<u64> {
        let bytes = self.take(width)?.iter();
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        Some(if self.is_big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    }

    /// A count or an offset of up to four bytes.
    pub fn size(&mut self, width: usize) -> Option<usize> {
        self.unsigned(width)?.try_into().ok()
    }

    pub fn float(&mut self) -> Option<f64> {
        self.unsigned(8).map(f64::from_bits)
    }

    pub fn pair(&mut self) -> Option<[f64; 2]> {
        Some([self.float()?, self.float()?])
    }
}
