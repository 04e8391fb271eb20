"""The comparison of Rust APIs notices each kind of break, and lets an API grow."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from rust_api import Api

RELEASED = """
mod inner { #[derive(Clone)] pub struct Closed { pub a: u8 } }
pub use inner::Closed;
#[non_exhaustive] pub struct Open { pub b: u8 }
pub struct Opaque(u8);
pub enum Two { A, B(u8) }
#[non_exhaustive] pub enum Many { X, Y }
pub trait Job { fn work(&self); }
pub trait Hook { fn idle(&self) {} }
impl Job for u8 { fn work(&self) {} }
impl Opaque { pub const fn get(&self, index: usize) -> Option<Closed> { None } }
impl Iterator for Open { type Item = u16; fn next(&mut self) -> Option<Self::Item> { None } }
pub fn free<T: Clone>(value: T) {}
pub const LIMIT: u32 = 1;
"""

BREAKS = [
    ("pub fn free", "fn free", "free is a function"),
    ("pub use inner", "use inner", "Closed is a struct"),
    ("index: usize", "index: u32", "get takes"),
    ("Option<Closed>", "Option<Open>", "get takes"),
    ("get(&self", "get(&mut self", "get takes"),
    ("const fn", "fn", "get is const"),
    ("pub fn free", "pub unsafe fn free", "free is (abi"),
    ("T: Clone", "T: Copy", "free is (abi"),
    ("LIMIT: u32", "LIMIT: u64", "LIMIT has the type"),
    ("pub b: u8", "pub b: i8", "Open.b has the type"),
    ("pub a: u8", "pub a: u8, pub more: u8", "exactly the fields"),
    ("pub a: u8", "pub a: u8, private: u8", "exactly the fields"),
    ("#[derive(Clone)]", "#[derive(Clone)] #[non_exhaustive]", "exactly the fields"),
    ("B(u8)", "B(u8), C", "exactly the variants"),
    ("B(u8)", "B(u8, u8)", "B is tuple"),
    ("X, Y", "X", "Y is a variant"),
    ("X, Y", "X, New, Y", "Y casts to 1"),
    ("#[derive(Clone)]", "", "implements core::clone::Clone"),
    ("Opaque(u8)", "Opaque(*const u8)", "implements core::marker::Send"),
    ("impl Job for u8", "impl Job for i8", "Job implements"),
    ("Item = u16", "Item = u32", "Item has the type"),
    ("fn idle(&self) {}", "fn idle(&self);", "requires exactly"),
]

GROWTH = [
    ("inner", "elsewhere"),
    ("index", "place"),
    ("pub b: u8", "pub b: u8, pub more: u8"),
    ("Opaque(u8)", "Opaque(u16, u8)"),
    ("X, Y", "X, Y, Z"),
    ("#[derive(Clone)]", "#[derive(Clone, Debug)]"),
    ("fn work(&self);", "fn work(&self); fn rest(&self) {}"),
    ("pub const LIMIT", "pub fn new() {} pub const LIMIT"),
]


def facts(source: str) -> set[str]:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(Path(__file__).with_name("rustdoc")), "-", "--crate-name=sample", "--edition=2024"]
        command += ["-Zunstable-options", "--output-format=json", "-Awarnings", "-o", folder]
        subprocess.run(command, input=source, text=True, check=True)
        return Api(Path(folder, "sample.json")).facts()


class Comparison(unittest.TestCase):
    def test_breaks(self) -> None:
        promised = facts(RELEASED)
        for old, new, words in BREAKS:
            with self.subTest(old=old, new=new):
                self.assertIn(words, "\n".join(promised - facts(RELEASED.replace(old, new))))

    def test_growth(self) -> None:
        promised = facts(RELEASED)
        for old, new in GROWTH:
            with self.subTest(old=old, new=new):
                self.assertIn(old, RELEASED)
                self.assertEqual(promised - facts(RELEASED.replace(old, new)), set())


if __name__ == "__main__":
    unittest.main()
