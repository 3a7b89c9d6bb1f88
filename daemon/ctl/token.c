/* tsunamictl token: makes a bearer token, and the section of the configuration that admits it. */
#include <errno.h>
#include <nettle/base16.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "api/common/digest.h"
#include "daemon/config_access.h"
#include "daemon/ctl/ctl.h"

enum { SECRET_BYTES = 32 };

static int print_token(const char *name, const char *role)
{
    uint8_t chance[SECRET_BYTES];
    if (getrandom(chance, sizeof chance, 0) != sizeof chance) {
        tsu_error err;
        tsu_error_set(&err, "cannot get random bytes: %s", strerror(errno));
        return ctl_fail(&err);
    }
    char secret[2 * SECRET_BYTES + 1] = "";
    base16_encode_update(secret, sizeof chance, chance);
    printf("\n[token %s]\nrole = %s\nsha256 = %s\n", name, role,
           digest_of(secret, strlen(secret)).hex);
    fflush(stdout);
    fprintf(stderr, "The token, which is stored nowhere and cannot be shown again:\n%s\n", secret);
    return EXIT_SUCCESS;
}

static int token_main(int argc, char **argv)
{
    const char *name = NULL, *role = "read";
    const option_spec options[] = {
        {NULL, 0, "NAME", "whose it is; the log and each event name the author by this", true,
         .text = &name},
        {"role", 0, "ROLE", "read (the default); submit, to write; or issue, for alerts too",
         .text = &role},
        {0},
    };
    const command_line line = {
        .program = "tsunamictl token",
        .synopsis = "NAME [--role read|submit|issue]",
        .description =
            "Makes a bearer token and shows it on standard error. Standard output is a section\n"
            "for the daemon's configuration, which holds only the token's hash.\n",
        .examples = "  tsunamictl token duty-desk --role submit >> /etc/tsunamid/tsunamid.conf\n"
                    "  systemctl reload tsunamid\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    tsu_error err;
    http_role parsed;
    if (token_check_name(name, &err) != TSU_OK || token_parse_role(role, &parsed, &err) != TSU_OK)
        return options_mistake(&line, "%s", err.message);
    return print_token(name, role);
}

const ctl_command ctl_token = {"token", "make a bearer token", token_main};
