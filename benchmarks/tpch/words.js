// The values of the text columns.

const words = (text) => text.trim().split(/\s+/);

/** Each region's nations. */
export const REGIONS = {
  AFRICA: ["ALGERIA", "ETHIOPIA", "KENYA", "MOROCCO", "MOZAMBIQUE"],
  AMERICA: ["ARGENTINA", "BRAZIL", "CANADA", "PERU", "UNITED STATES"],
  ASIA: ["CHINA", "INDIA", "INDONESIA", "JAPAN", "VIETNAM"],
  EUROPE: ["FRANCE", "GERMANY", "ROMANIA", "RUSSIA", "UNITED KINGDOM"],
  "MIDDLE EAST": ["EGYPT", "IRAN", "IRAQ", "JORDAN", "SAUDI ARABIA"],
};

/** Five of these 92 name a part, which sets the share of parts that are green or start with forest. */
export const COLOURS = words(`
  amber apricot aqua ash auburn azure beige black blond blue brick bronze brown buff canary caramel carmine
  celadon cerise charcoal cherry chestnut cinnamon claret cobalt copper coral cream crimson cyan denim ebony
  emerald fawn flax forest fuchsia garnet ginger gold granite green grey hazel heather honey indigo ivory jade
  khaki lavender lemon lilac lime magenta mahogany maroon mauve mint moss mustard navy ochre olive orange orchid
  peach pearl pewter pink plum purple red rose ruby russet saffron sage salmon sand sapphire scarlet sepia
  sienna silver slate tan teal umber violet white yellow`);

/** With this many words, about one order's comment in a hundred has "special" before "requests". */
export const COMMENT_WORDS = words(`
  special requests parcels arrive promptly pallets beside delayed invoices remain pending careful drivers unload
  fragile crates before morning regular buyers confirm several payments against urgent freight leaves quietly
  between storage damaged cartons return without further notice`);

export const TYPE_WORDS = [
  words("ECONOMY LARGE MEDIUM PROMO SMALL STANDARD"),
  words("ANODIZED BRUSHED BURNISHED PLATED POLISHED"),
  words("BRASS COPPER NICKEL STEEL TIN"),
];
export const CONTAINER_WORDS = [words("JUMBO LG MED SM WRAP"), words("BAG BOX CAN CASE DRUM JAR PACK PKG")];
export const SEGMENTS = words("AUTOMOBILE BUILDING FURNITURE HOUSEHOLD MACHINERY");
export const PRIORITIES = ["1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW"];
export const INSTRUCTIONS = ["COLLECT COD", "DELIVER IN PERSON", "NONE", "TAKE BACK RETURN"];
export const SHIP_MODES = ["AIR", "FOB", "MAIL", "RAIL", "REG AIR", "SHIP", "TRUCK"];
