// Several peripherals may shape the memory map, each with a setting of its own. The bus remembers a mapping by one
// object, so this gives the same object whenever all of them are back at the same settings.

/** A node of a trie whose keys are the peripherals' settings. A setting that its owner drops takes its nodes with it. */
type TrieNode = WeakMap<object, TrieNode>;

export class JointSetting {
  current: object = {};
  private readonly owners: object[] = [];
  private readonly settings: object[] = [];
  private readonly root: TrieNode = new WeakMap();

  change(owner: object, setting: object): void {
    const { owners, settings } = this;
    const index = owners.indexOf(owner);
    settings[index < 0 ? owners.push(owner) - 1 : index] = setting;
    this.current = settings.length === 1 ? setting : this.find();
  }

  private find(): TrieNode {
    let node = this.root;
    for (const setting of this.settings) {
      let child = node.get(setting);
      if (!child) node.set(setting, (child = new WeakMap()));
      node = child;
    }
    return node;
  }
}
