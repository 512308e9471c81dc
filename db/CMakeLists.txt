tscgrid_library(tscgrid_db FOLDERS . USES tscgrid_cells PkgConfig::pqxx)
tscgrid_embed(tscgrid_db migration_files.cc.in migrations/*.sql STEM)
