# Includes point one way, server -> api -> core, and each layer keeps to its own libraries.
function refuse(reason) {
    printf "%s:%d: %s: %s\n", FILENAME, FNR, reason, $0
    failed = 1
}

!/^ *# *include/ { next }
/"\.\.\// { refuse("includes are written from the root") }
FILENAME ~ /^(core|api|server)\// && /"(tests|examples)\// { refuse("the product cannot use this") }
FILENAME ~ /^(core|api)\// && /"server\/|<(microhttpd|gnutls\/|sys\/socket|netinet\/)/ {
    refuse("only server/ knows HTTP")
}
FILENAME ~ /^core\// && /"api\/|<jansson/ { refuse("the core knows no JSON") }

END { exit failed }
