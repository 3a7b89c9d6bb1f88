tsunamid_sources(readers feeds/read)
target_sources(tsunamid_api PRIVATE ${readers})
