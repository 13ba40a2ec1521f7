//! Compile errors, as users see them.

#[test]
fn bad_invocations_point_at_their_tokens() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
