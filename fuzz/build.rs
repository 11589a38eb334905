fn main() {
    lrbuild::compile("../grammars/json.lr").unwrap();
}
