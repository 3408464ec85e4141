//! One `.npy` array of any plain type, read as a stream.

use std::io::Read;

use half::f16;
use ndarray::{ArrayD, ShapeBuilder};
use ndarray_npy::npy::header::Header;
use zip::ZipArchive;

use crate::formats::Source;
use crate::formats::archive::{self, NPY_MAGIC};
use crate::formats::matrix::Block;
use crate::game::{Faults, Labels, quoted};

/// A plain array's header takes 128 bytes.
const LONGEST_HEADER: usize = 1024;
/// A dictionary and a tuple. The header's parser takes exponential time in their nesting.
const MOST_BRACKETS: usize = 2;
const CHUNK: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Signed,
    Unsigned,
    Float,
    Unicode,
    Bytes,
}

/// An array as NumPy holds it in memory, under the name that it would have in an `.npz` file.
#[derive(Clone, Copy, Debug)]
pub struct NamedArray<'a> {
    /// Such as `payoffs`.
    pub name: &'a str,
    /// The type of its elements, as `dtype.str` gives it: `<f8`, for one.
    pub descriptor: &'a str,
    /// The lengths of its axes.
    pub shape: &'a [usize],
    /// Whether the first axis runs fastest.
    pub fortran: bool,
    /// Its elements.
    pub bytes: &'a [u8],
}

pub(super) struct Array<'a> {
    pub name: &'a str,
    pub shape: Vec<usize>,
    pub fortran: bool,
    element: Element,
    width: usize,
    big_endian: bool,
    data: Box<dyn Read + 'a>,
}

impl<'a> Array<'a> {
    /// Reads the header, and checks that the shape fits the `size` of the file.
    pub fn open(name: &'a str, mut data: Box<dyn Read + 'a>, size: u64) -> Result<Self, Faults> {
        let (header, header_size) = read_header(&mut data).map_err(|message| Faults::one(name, message))?;
        let descriptor = header.type_descriptor.as_string().map_or("", String::as_str);
        let shape = header.shape.clone();
        Self::new(name, descriptor, shape, header.layout.is_fortran(), data, size.checked_sub(header_size))
    }

    pub fn in_archive(archive: &'a mut ZipArchive<&mut Source>, index: usize, name: &'a str) -> Result<Self, Faults> {
        let member = archive.by_index(index).map_err(archive::damaged)?;
        let size = member.size();
        Self::open(name, Box::new(member), size)
    }

    pub fn in_memory(array: &'a NamedArray) -> Result<Self, Faults> {
        let NamedArray { name, descriptor, shape, fortran, bytes } = *array;
        check_axes(shape).map_err(|message| Faults::one(name, message))?;
        Self::new(name, descriptor, shape.to_vec(), fortran, Box::new(bytes), Some(bytes.len() as u64))
    }

    fn new(
        name: &'a str,
        descriptor: &str,
        shape: Vec<usize>,
        fortran: bool,
        data: Box<dyn Read + 'a>,
        size: Option<u64>,
    ) -> Result<Self, Faults> {
        let (element, width) = parse_type(descriptor).map_err(|message| Faults::one(name, message))?;
        let bytes = shape.iter().try_fold(width as u64, |bytes, &length| bytes.checked_mul(length as u64));
        if bytes != size || bytes.is_none() {
            return Err(Faults::one(name, format!("the array's size does not fit its shape {shape:?}")));
        }
        let big_endian = descriptor.starts_with('>');
        Ok(Self { name, shape, fortran, element, width, big_endian, data })
    }

    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn is_text(&self) -> bool {
        matches!(self.element, Element::Unicode | Element::Bytes)
    }

    pub fn fault(&self, message: impl std::fmt::Display) -> Faults {
        Faults::one(self.name, message)
    }

    /// Checks that this is a list of `length` items, one for each `unit`. A single row or column will do.
    pub fn expect_list(&self, length: usize, unit: &str) -> Result<(), Faults> {
        match self.len() == length && self.shape.iter().filter(|&&axis| axis != 1).count() <= 1 {
            true => Ok(()),
            false => Err(self.fault(format!("expected a list of {length} ({unit}), not the shape {:?}", self.shape))),
        }
    }

    /// Hands over the elements' bytes in the file's order, a whole number of elements at a time.
    fn chunks(mut self, mut visit: impl FnMut(&mut [u8]) -> Result<(), Faults>) -> Result<(), Faults> {
        let damaged = |error| Faults::one(self.name, format!("the array is damaged or cut short: {error}"));
        let mut left = self.len() * self.width;
        let step = CHUNK.next_multiple_of(self.width);
        let mut buffer = Vec::new();
        while left > 0 {
            buffer.clear();
            let wanted = step.min(left);
            if self.data.by_ref().take(wanted as u64).read_to_end(&mut buffer).map_err(damaged)? < wanted {
                return Err(damaged(std::io::ErrorKind::UnexpectedEof.into()));
            }
            left -= wanted;
            visit(&mut buffer)?;
        }
        // The archive compares checksums only when it is asked for more than there is.
        self.data.read(&mut [0]).map(drop).map_err(damaged)
    }

    /// Hands over the numbers in the file's order, some thousands at a time.
    pub fn numbers(self, mut visit: impl FnMut(&[f64]) -> Result<(), Faults>) -> Result<(), Faults> {
        if self.is_text() {
            return Err(self.fault("expected numbers, not text"));
        }
        let element = self.element;
        let width = self.width;
        let big_endian = self.big_endian;
        let mut numbers = Vec::new();
        self.chunks(|bytes| {
            if big_endian {
                bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse);
            }
            numbers.clear();
            convert(element, width, bytes, &mut numbers);
            visit(&numbers)
        })
    }

    /// The list grows with the data that is really there, whatever the header claims.
    pub fn into_vec(self) -> Result<Vec<f64>, Faults> {
        let mut all = Vec::new();
        self.numbers(|numbers| {
            all.extend_from_slice(numbers);
            Ok(())
        })?;
        all.shrink_to_fit();
        Ok(all)
    }

    /// The numbers with the last axis running fastest, whatever the file's order.
    pub fn into_block(self) -> Result<Block, Faults> {
        let name = self.name;
        let shape = self.shape.clone();
        if !self.fortran {
            return Ok(Block { shape, numbers: self.into_vec()? });
        }
        let by_columns = ArrayD::from_shape_vec(shape.clone().f(), self.into_vec()?);
        Ok(Block { shape, numbers: by_columns.map_err(|error| Faults::one(name, error))?.iter().copied().collect() })
    }

    /// Whole numbers from `least` to `most`. Any other is a fault, and reads as `least`.
    pub fn into_indices(self, least: u32, most: u32, faults: &mut Faults) -> Result<Vec<u32>, Faults> {
        let name = self.name;
        let mut all = Vec::new();
        self.numbers(|numbers| {
            let first = all.len();
            all.extend(numbers.iter().enumerate().map(|(offset, &number)| {
                let index = number as u32;
                if f64::from(index) == number && (least..=most).contains(&index) {
                    return index;
                }
                faults.add_with(|| {
                    let message = format!("expected a whole number from {least} to {most}, not {number:?}");
                    (format!("{name}[{}]", first + offset), message)
                });
                least
            }));
            Ok(())
        })?;
        all.shrink_to_fit();
        Ok(all)
    }

    pub fn into_number(self) -> Result<f64, Faults> {
        self.expect_list(1, "a scalar")?;
        Ok(self.into_vec()?[0])
    }

    pub fn into_text(self) -> Result<String, Faults> {
        self.expect_list(1, "a scalar")?;
        Ok(self.into_labels()?.get(0).to_owned())
    }

    pub fn into_labels(self) -> Result<Labels, Faults> {
        if !self.is_text() {
            return Err(self.fault("expected text, not numbers"));
        }
        let name = self.name;
        let element = self.element;
        let width = self.width;
        let mut labels = Labels::default();
        let code = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        self.chunks(|bytes| {
            for padded in bytes.chunks_exact(width) {
                let label: Option<String> = match element {
                    Element::Unicode => padded.as_chunks().0.iter().map(|&unit| char::from_u32(code(unit))).collect(),
                    _ => String::from_utf8(padded.to_vec()).ok(),
                };
                let invalid = || Faults::one(format!("{name}[{}]", labels.len()), "this is not valid Unicode");
                labels.push(label.ok_or_else(invalid)?.trim_end_matches('\0'));
            }
            Ok(())
        })?;
        Ok(labels)
    }
}

fn read_header(data: &mut impl Read) -> Result<(Header, u64), String> {
    let damaged = |error| format!("the array's header is damaged or cut short: {error}");
    let mut bytes = vec![0; 12];
    data.read_exact(&mut bytes).map_err(damaged)?;
    let size = match bytes.strip_prefix(NPY_MAGIC) {
        Some(&[1, _, low, high, ..]) => 10 + usize::from(u16::from_le_bytes([low, high])),
        Some(&[_, _, a, b, c, d]) => (u32::from_le_bytes([a, b, c, d]) as usize).saturating_add(12),
        _ => return Err("this is not a NumPy array".to_owned()),
    };
    if !(bytes.len()..=LONGEST_HEADER).contains(&size) {
        return Err(format!("a header of {size} bytes is not that of a plain array"));
    }
    bytes.resize(size, 0);
    data.read_exact(&mut bytes[12..]).map_err(damaged)?;
    if bytes[10..].iter().filter(|byte| b"{([".contains(byte)).count() > MOST_BRACKETS {
        return Err("expected a plain array, not records".to_owned());
    }
    let header = Header::from_reader(&mut &bytes[..]).map_err(|_| "the array's header is damaged")?;
    check_axes(&header.shape)?;
    Ok((header, size as u64))
}

/// With an empty axis the size would say nothing about the others.
fn check_axes(shape: &[usize]) -> Result<(), String> {
    match shape.len() > 1 && shape.contains(&0) {
        true => Err(format!("the shape {shape:?} has an empty axis")),
        false => Ok(()),
    }
}

/// The kind and the width in bytes that a descriptor such as `<f8` stands for.
fn parse_type(descriptor: &str) -> Result<(Element, usize), String> {
    let code = descriptor.trim_start_matches(['<', '>', '|', '=']);
    let (kind, width) = code.split_at_checked(1).unwrap_or_default();
    match (kind, width.parse::<u32>().unwrap_or(0) as usize) {
        ("i", width @ (1 | 2 | 4 | 8)) => Ok((Element::Signed, width)),
        ("u", width @ (1 | 2 | 4 | 8)) | ("b", width @ 1) => Ok((Element::Unsigned, width)),
        ("f", width @ (2 | 4 | 8)) => Ok((Element::Float, width)),
        ("U", length @ 1..) => Ok((Element::Unicode, length.saturating_mul(4))),
        ("S", length @ 1..) => Ok((Element::Bytes, length)),
        ("f", 12 | 16) => Err("a long double differs between machines: convert it with astype(float)".to_owned()),
        ("O", _) => Err("this holds pickled Python objects, which are never opened: save plain arrays with \
                         np.savez, and a SciPy matrix as its indptr, indices and data"
            .to_owned()),
        _ => Err(format!("expected integers, floats or text, not the type {}", quoted(descriptor))),
    }
}

fn convert(element: Element, width: usize, bytes: &[u8], numbers: &mut Vec<f64>) {
    fn each<const N: usize>(bytes: &[u8], numbers: &mut Vec<f64>, read: impl Fn([u8; N]) -> f64) {
        numbers.extend(bytes.as_chunks().0.iter().map(|&element| read(element)));
    }
    match (element, width) {
        (Element::Float, 2) => each(bytes, numbers, |bytes| f16::from_le_bytes(bytes).into()),
        (Element::Float, 4) => each(bytes, numbers, |bytes| f32::from_le_bytes(bytes).into()),
        (Element::Float, _) => each(bytes, numbers, f64::from_le_bytes),
        (Element::Signed, 1) => each(bytes, numbers, |bytes| i8::from_le_bytes(bytes).into()),
        (Element::Signed, 2) => each(bytes, numbers, |bytes| i16::from_le_bytes(bytes).into()),
        (Element::Signed, 4) => each(bytes, numbers, |bytes| i32::from_le_bytes(bytes).into()),
        (Element::Signed, _) => each(bytes, numbers, |bytes| i64::from_le_bytes(bytes) as f64),
        (_, 1) => each(bytes, numbers, |bytes| u8::from_le_bytes(bytes).into()),
        (_, 2) => each(bytes, numbers, |bytes| u16::from_le_bytes(bytes).into()),
        (_, 4) => each(bytes, numbers, |bytes| u32::from_le_bytes(bytes).into()),
        (_, _) => each(bytes, numbers, |bytes| u64::from_le_bytes(bytes) as f64),
    }
}
