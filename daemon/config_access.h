/* The configuration of who may call: [token NAME] and the lists of [access]. */
#ifndef DAEMON_CONFIG_ACCESS_H
#define DAEMON_CONFIG_ACCESS_H

#include "daemon/config_keys.h"

tsu_status token_check_name(const char *name, tsu_error *err);
tsu_status token_parse_role(const char *text, http_role *out, tsu_error *err);

/* Whether a section is a [token NAME], whose keys config_set_token takes. */
bool config_is_token(const char *section);
tsu_status config_set_token(config *c, const config_key *given, tsu_error *err);
tsu_status config_check_tokens(const http_policy *policy, tsu_error *err);

tsu_status config_add_origins(config *c, const config_key *given, tsu_error *err);
tsu_status config_add_hosts(config *c, const config_key *given, tsu_error *err);

/* Words are parted by spaces or commas. A final slash, which browsers never send, is dropped. */
tsu_status config_add_words(word_list *list, const char *words, tsu_error *err);

#endif
