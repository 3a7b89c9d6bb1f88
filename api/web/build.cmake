find_path(LEAFLET_DIR leaflet.esm.min.js PATHS /usr/share/javascript/leaflet REQUIRED
          DOC "The folder of Leaflet 1.x, which the dashboard's map is built on (libjs-leaflet)")

set(web ${CMAKE_CURRENT_LIST_DIR})
file(GLOB web_files CONFIGURE_DEPENDS ${web}/*.html ${web}/*.css ${web}/*.js ${web}/*.svg
     ${web}/world.json)
tsunamid_embed(tsunamid_routes web_files ${web} ${web_files})
tsunamid_embed(tsunamid_routes leaflet_files ${LEAFLET_DIR} ${LEAFLET_DIR}/leaflet.esm.min.js
               ${LEAFLET_DIR}/leaflet.css)
